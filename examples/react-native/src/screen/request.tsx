import type { ReactNode } from 'react';
import { Text, View } from 'react-native';
import { localize, type Notification } from 'stepup-engine';
import { shared } from '../ui/theme';

interface Props {
  readonly notification: Notification;
  readonly languages: readonly string[];
  /** The button that was tapped. */
  readonly action?: string;
  readonly children?: ReactNode;
}

/** A request's whole text. It is what a key signs, so it is never cut short. */
export function Request({ notification, languages, action, children }: Props) {
  const { subject, message, actions } = localize(notification, languages);
  const chosen = actions.find((button) => button.action === action);
  return (
    <View style={shared.card}>
      <Text role="heading" style={shared.heading}>
        {subject}
      </Text>
      <Text style={shared.text}>{message}</Text>
      {chosen && <Text style={[shared.text, { fontWeight: '600' }]}>Your answer: {chosen.caption}</Text>}
      {children}
    </View>
  );
}
