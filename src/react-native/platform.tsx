// What the screen needs from the phone: the app's state, the back button, the screen reader and the keyboard.
import { type ReactNode, useEffect, useRef, useState, useSyncExternalStore } from 'react';
import {
  AccessibilityInfo,
  AppState,
  BackHandler,
  type FlatList,
  KeyboardAvoidingView,
  type LayoutChangeEvent,
  View,
  type ViewStyle,
} from 'react-native';
import type { ApprovalsView, Card } from '../screens/view.js';

function subscribeToAppState(listener: () => void): () => void {
  const subscription = AppState.addEventListener('change', listener);
  return () => subscription.remove();
}

/** iOS reports `inactive` while its Face ID prompt is open, so only `background` counts. */
export const useIsInForeground = () =>
  useSyncExternalStore(subscribeToAppState, () => AppState.currentState !== 'background');

/** Takes Android's back button from the app's navigator for as long as `isTaken` holds. */
export function useBackButton(isTaken: boolean, onPress: (() => void) | undefined): void {
  useEffect(() => {
    if (!isTaken) return;
    const subscription = BackHandler.addEventListener('hardwareBackPress', () => {
      onPress?.();
      return true;
    });
    return () => subscription.remove();
  }, [isTaken, onPress]);
}

/** Has a screen reader say the text whenever it changes. Live regions would not do, because iOS has none. */
export function useAnnouncement({ text, isUrgent }: ApprovalsView['announcement'], isInSight = true): void {
  useEffect(() => {
    if (text && isInSight) AccessibilityInfo.announceForAccessibilityWithOptions(text, { queue: !isUrgent });
  }, [text, isUrgent, isInSight]);
}

/** Scrolls the list's footer, which holds the field, into sight when the keyboard makes the list shorter. */
export function useFieldInSight(hasField: boolean) {
  const ref = useRef<FlatList<Card>>(null);
  const heights = useRef({ list: 0, content: 0, footer: 0 }).current;
  const margin = 48;
  return {
    onFooterLayout({ nativeEvent }: LayoutChangeEvent) {
      heights.footer = nativeEvent.layout.height;
    },
    listProps: {
      ref,
      onContentSizeChange(_width: number, height: number) {
        heights.content = height;
      },
      onLayout({ nativeEvent: { layout } }: LayoutChangeEvent) {
        const offset = heights.content - Math.max(layout.height, heights.footer + margin);
        if (hasField && layout.height < heights.list && offset > 0) ref.current?.scrollToOffset({ offset });
        heights.list = layout.height;
      },
    },
  };
}

interface KeyboardSpaceProps {
  readonly style: ViewStyle;
  readonly language: string;
  /** VoiceOver's escape gesture calls it. */
  readonly onEscape: (() => void) | undefined;
  readonly children: ReactNode;
}

/** Keeps its children above the keyboard. It measures its own place, so the app need not give its header's height. */
export function KeyboardSpace({ style, language, onEscape, children }: KeyboardSpaceProps) {
  const root = useRef<View>(null);
  const [top, setTop] = useState(0);
  return (
    <View
      ref={root}
      style={style}
      accessibilityLanguage={language}
      onAccessibilityEscape={onEscape}
      onLayout={() => root.current?.measureInWindow((_x, y) => setTop(y))}
    >
      <KeyboardAvoidingView behavior="padding" keyboardVerticalOffset={top} style={{ flex: 1 }}>
        {children}
      </KeyboardAvoidingView>
    </View>
  );
}
