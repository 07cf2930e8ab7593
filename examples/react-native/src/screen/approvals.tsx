import { useState, useSyncExternalStore } from 'react';
import { AppState } from 'react-native';
import type { Action, Notification } from 'stepup-engine';
import { useStepUp } from 'stepup-engine/react';
import type { Services } from '../services';
import { Notice, type NoticeText } from '../ui/notice';
import { AttemptPage } from './attempt-page';
import { InboxPage } from './inbox-page';
import { buildErrorNotice } from './notices';
import { NumberPage } from './number-page';
import { OutcomeNotice } from './outcome-notice';
import { ReportPage } from './report-page';
import { SetUpPage } from './set-up-page';

interface Props {
  readonly services: Services;
  readonly onSignOut: () => void;
}

type Route =
  | { readonly to: 'inbox'; readonly notice?: NoticeText }
  | { readonly to: 'set-up' }
  | { readonly to: 'number'; readonly notification: Notification; readonly action: Action }
  | { readonly to: 'report'; readonly notification: Notification };

function subscribeToAppState(listener: () => void): () => void {
  const subscription = AppState.addEventListener('change', listener);
  return () => subscription.remove();
}

/**
 * Renders the engine's snapshot and passes the person's actions to the engine, which decides what proof a button
 * needs.
 */
export function Approvals({ services, onSignOut }: Props) {
  const { stepUp, languages } = services;
  // iOS reports `inactive` while its Face ID prompt is open, so only `background` stops the watch.
  const isInForeground = useSyncExternalStore(
    subscribeToAppState,
    () => AppState.currentState !== 'background',
  );
  const snapshot = useStepUp(stepUp, { watch: isInForeground });
  const { attempt, outcome } = snapshot;
  const [route, setRoute] = useState<Route>({ to: 'inbox' });
  const [dismissed, setDismissed] = useState(outcome);
  const [answeredRequest, setAnsweredRequest] = useState<Notification>();

  function navigate(next: Route): void {
    // An unconfirmed outcome stays on screen until the person dismisses it or gives another answer.
    if (outcome?.status !== 'unconfirmed') setDismissed(outcome);
    setRoute(next);
  }
  const showInbox = (notice?: NoticeText) => navigate({ to: 'inbox', notice });

  function answer(notification: Notification, { action }: Action, number?: string): void {
    showInbox();
    setAnsweredRequest(notification);
    stepUp
      .updateNotification(notification.id, action, { number })
      .catch((error) => showInbox(buildErrorNotice('Nothing was sent', error)));
  }

  if (attempt) return <AttemptPage services={services} attempt={attempt} />;
  if (route.to === 'set-up') return <SetUpPage services={services} onClose={() => showInbox()} />;
  if (route.to === 'report')
    return <ReportPage services={services} notification={route.notification} onClose={showInbox} />;
  if (route.to === 'number') {
    const { notification, action } = route;
    return (
      <NumberPage
        notification={notification}
        action={action}
        languages={languages}
        onNumber={(number) => answer(notification, action, number)}
        onClose={() => showInbox()}
      />
    );
  }
  return (
    <InboxPage
      snapshot={snapshot}
      languages={languages}
      onTap={(notification, action) =>
        action.numberDigits ? navigate({ to: 'number', notification, action }) : answer(notification, action)
      }
      onReport={(notification) => navigate({ to: 'report', notification })}
      onSetUp={() => navigate({ to: 'set-up' })}
      onSignOut={onSignOut}
    >
      {route.notice && <Notice {...route.notice} />}
      {outcome && outcome !== dismissed && (
        <OutcomeNotice
          outcome={outcome}
          notification={answeredRequest}
          languages={languages}
          onSetUp={() => navigate({ to: 'set-up' })}
          onSignOut={onSignOut}
          onDismiss={() => setDismissed(outcome)}
        />
      )}
    </InboxPage>
  );
}
