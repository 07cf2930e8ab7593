import { type ReactNode, useEffect, useRef } from 'react';
import { AccessibilityInfo, BackHandler, KeyboardAvoidingView, ScrollView, Text } from 'react-native';
import { sharedStyles } from './theme';

interface Props {
  readonly title: string;
  /** Android's back button and VoiceOver's escape gesture call this. */
  readonly onBack?: () => void;
  readonly children: ReactNode;
}

/** Fills the screen, and scrolls, so that a long request and large type both fit. */
export function Page({ title, onBack, children }: Props) {
  const heading = useRef<Text>(null);

  useEffect(() => {
    if (heading.current) AccessibilityInfo.sendAccessibilityEvent(heading.current, 'focus');
  }, []);

  useEffect(() => {
    if (!onBack) return;
    const subscription = BackHandler.addEventListener('hardwareBackPress', () => {
      onBack();
      return true;
    });
    return () => subscription.remove();
  }, [onBack]);

  return (
    <KeyboardAvoidingView behavior="padding" style={{ flex: 1 }} onAccessibilityEscape={onBack}>
      <ScrollView contentContainerStyle={{ padding: 16, gap: 14 }} keyboardShouldPersistTaps="handled">
        <Text ref={heading} role="heading" style={sharedStyles.title}>
          {title}
        </Text>
        {children}
      </ScrollView>
    </KeyboardAvoidingView>
  );
}
