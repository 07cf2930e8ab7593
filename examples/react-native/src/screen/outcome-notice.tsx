import { Linking, Text, View } from 'react-native';
import { localize, type NextStep, type Notification, type Outcome } from 'stepup-engine';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import { sharedStyles } from '../ui/theme';
import { buildNotice } from './notices';

interface Props {
  readonly outcome: Outcome;
  /**
   * The request that was answered. The notice quotes it, so that the outcome is not mistaken for a newer request's.
   */
  readonly notification: Notification | undefined;
  readonly languages: readonly string[];
  readonly onSetUp: () => void;
  readonly onSignOut: () => void;
  readonly onDismiss: () => void;
}

export function OutcomeNotice({ outcome, notification, languages, onSetUp, onSignOut, onDismiss }: Props) {
  const { next, ...notice } = buildNotice(outcome);
  const remedies: Partial<Record<NextStep, { caption: string; onPress: () => void }>> = {
    enrol: { caption: 'Set it up', onPress: onSetUp },
    'sign-in': { caption: 'Sign in again', onPress: onSignOut },
    'open-settings': {
      caption: 'Open the settings',
      onPress: () => Linking.openSettings().catch(console.warn),
    },
  };
  const remedy = remedies[next];
  return (
    <Notice {...notice}>
      {notification?.id === outcome.notificationId && (
        <Text style={sharedStyles.muted}>Request: {localize(notification, languages).message}</Text>
      )}
      {outcome.reason && (
        <Text style={sharedStyles.muted} selectable>
          Code: {[outcome.reason, outcome.detail].filter(Boolean).join(', ')}
        </Text>
      )}
      <View style={[sharedStyles.row, { justifyContent: 'flex-end' }]}>
        {remedy && <Button {...remedy} />}
        <Button kind="plain" caption="Dismiss" onPress={onDismiss} />
      </View>
    </Notice>
  );
}
