import { useState, useSyncExternalStore } from 'react';
import { AppState } from 'react-native';
import type { Action, Notification } from 'stepup-engine';
import { useStepUp } from 'stepup-engine/react';
import type { Services } from '../services';
import { Notice, type NoticeText } from '../ui/notice';
import { AttemptPage } from './attempt-page';
import { InboxPage } from './inbox-page';
import { NumberPage } from './number-page';
import { OutcomeNotice } from './outcome-notice';
import { ReportPage } from './report-page';
import { SetUpPage } from './set-up-page';
import { faultNotice } from './words';

interface Props {
  readonly services: Services;
  readonly onSignOut: () => void;
}

type Route =
  | { readonly to: 'inbox'; readonly notice?: NoticeText }
  | { readonly to: 'set-up' }
  | { readonly to: 'number'; readonly notification: Notification; readonly action: Action }
  | { readonly to: 'report'; readonly notification: Notification };

function onAppState(listener: () => void): () => void {
  const subscription = AppState.addEventListener('change', listener);
  return () => subscription.remove();
}

/** Draws the engine's snapshot, and calls the engine. Which proof a button needs is the engine's to decide. */
export function Approvals({ services, onSignOut }: Props) {
  const { stepUp, languages } = services;
  // iOS is `inactive` under its own Face ID prompt, and the watch goes on through that.
  const isInView = useSyncExternalStore(onAppState, () => AppState.currentState !== 'background');
  const snapshot = useStepUp(stepUp, { watch: isInView });
  const { attempt, outcome } = snapshot;
  const [route, setRoute] = useState<Route>({ to: 'inbox' });
  const [dismissed, setDismissed] = useState(outcome);
  const [answered, setAnswered] = useState<Notification>();

  function go(next: Route): void {
    // An answer that is in doubt stays until the person dismisses it, or gives another.
    if (outcome?.status !== 'unconfirmed') setDismissed(outcome);
    setRoute(next);
  }
  const back = (notice?: NoticeText) => go({ to: 'inbox', notice });

  function answer(notification: Notification, { action }: Action, number?: string): void {
    back();
    setAnswered(notification);
    stepUp
      .updateNotification(notification.id, action, { number })
      .catch((error) => back(faultNotice('Nothing was sent', error)));
  }

  if (attempt) return <AttemptPage services={services} attempt={attempt} />;
  if (route.to === 'set-up') return <SetUpPage services={services} onClose={() => back()} />;
  if (route.to === 'report')
    return <ReportPage services={services} notification={route.notification} onClose={back} />;
  if (route.to === 'number') {
    const { notification, action } = route;
    return (
      <NumberPage
        notification={notification}
        action={action}
        languages={languages}
        onNumber={(number) => answer(notification, action, number)}
        onClose={() => back()}
      />
    );
  }
  return (
    <InboxPage
      snapshot={snapshot}
      languages={languages}
      onTap={(notification, action) =>
        action.numberDigits ? go({ to: 'number', notification, action }) : answer(notification, action)
      }
      onReport={(notification) => go({ to: 'report', notification })}
      onSetUp={() => go({ to: 'set-up' })}
      onSignOut={onSignOut}
    >
      {route.notice && <Notice {...route.notice} />}
      {outcome && outcome !== dismissed && (
        <OutcomeNotice
          outcome={outcome}
          notification={answered}
          languages={languages}
          onSetUp={() => go({ to: 'set-up' })}
          onSignOut={onSignOut}
          onDismiss={() => setDismissed(outcome)}
        />
      )}
    </InboxPage>
  );
}
