import type { ReactNode } from 'react';
import { Text, View } from 'react-native';
import { localize, type Notification } from 'stepup-engine';
import { sharedStyles } from '../ui/theme';

interface Props {
  readonly notification: Notification;
  readonly languages: readonly string[];
  /** The button that was tapped. */
  readonly action?: string;
  readonly children?: ReactNode;
}

/** Shows a request's text. It is never truncated, because the device's key signs all of it. */
export function Request({ notification, languages, action, children }: Props) {
  const { subject, message, actions } = localize(notification, languages);
  const chosen = actions.find((button) => button.action === action);
  return (
    <View style={sharedStyles.card}>
      <Text role="heading" style={sharedStyles.heading}>
        {subject}
      </Text>
      <Text style={sharedStyles.text}>{message}</Text>
      {chosen && (
        <Text style={[sharedStyles.text, { fontWeight: '600' }]}>Your answer: {chosen.caption}</Text>
      )}
      {children}
    </View>
  );
}
