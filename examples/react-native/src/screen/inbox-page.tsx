import type { ReactNode } from 'react';
import { Text, View } from 'react-native';
import { type Action, localize, type Notification, type StepUpSnapshot } from 'stepup-engine';
import { useAnnouncement } from '../ui/announce';
import { Button } from '../ui/button';
import { Notice, Waiting } from '../ui/notice';
import { Page } from '../ui/page';
import { sharedStyles } from '../ui/theme';
import { Request } from './request';

interface Props {
  readonly snapshot: StepUpSnapshot;
  readonly languages: readonly string[];
  readonly onTap: (notification: Notification, action: Action) => void;
  readonly onReport: (notification: Notification) => void;
  readonly onSetUp: () => void;
  readonly onSignOut: () => void;
  /** Notices, shown above the list. */
  readonly children: ReactNode;
}

const requirementByLevel = [
  undefined,
  'Needs your password',
  'Needs a second confirmation',
  'Needs your fingerprint, face or screen lock',
  'Needs a selfie',
];

const formatTime = (epochMs: number) =>
  new Date(epochMs).toLocaleString(undefined, { weekday: 'short', hour: 'numeric', minute: '2-digit' });

export function InboxPage({ snapshot, languages, onTap, onReport, onSetUp, onSignOut, children }: Props) {
  const { notifications, invalid, watch } = snapshot;
  useAnnouncement(notifications.length > 0 ? `Requests waiting: ${notifications.length}` : '');
  return (
    <Page title="Requests">
      {children}
      {watch === 'connecting' && <Waiting text="Looking for requests…" />}
      {watch === 'offline' && (
        <Notice
          tone="warning"
          title="No connection"
          text="This list may be out of date. The app keeps trying."
        />
      )}
      {watch === 'unauthenticated' && (
        <Notice tone="warning" title="Your session has ended" text="Sign in again to see your requests.">
          <Button caption="Sign in again" onPress={onSignOut} />
        </Notice>
      )}
      {invalid.length > 0 && (
        <Notice
          tone="warning"
          title="Something is missing"
          text={`Requests that could not be read: ${invalid.length}.`}
        />
      )}
      {notifications.map((notification) => (
        <Request key={notification.id} notification={notification} languages={languages}>
          {notification.expiresAt !== undefined && (
            <Text style={sharedStyles.muted}>Open until {formatTime(notification.expiresAt)}</Text>
          )}
          {localize(notification, languages).actions.map((action) => (
            <Button
              key={action.action}
              caption={action.caption}
              note={requirementByLevel[action.authlevel]}
              onPress={() => onTap(notification, action)}
            />
          ))}
          <Button kind="plain" caption="This was not me" onPress={() => onReport(notification)} />
        </Request>
      ))}
      {watch === 'live' && notifications.length === 0 && (
        <View style={[sharedStyles.card, { alignItems: 'center', paddingVertical: 40 }]}>
          <Text style={sharedStyles.heading}>Nothing to answer</Text>
          <Text style={sharedStyles.muted}>A new request appears here by itself.</Text>
        </View>
      )}
      <View style={[sharedStyles.row, { justifyContent: 'space-between' }]}>
        <Button kind="plain" caption="Set up this phone" onPress={onSetUp} />
        <Button kind="plain" caption="Sign out" onPress={onSignOut} />
      </View>
    </Page>
  );
}
