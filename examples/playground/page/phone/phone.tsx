import { type MouseEvent, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { explain, type Notification, type Outcome, type StepUp, type TapOptions } from 'stepup-engine';
import type { FullVerifierClient } from 'stepup-engine/adapters/http';
import { useStepUp } from 'stepup-engine/react';
import { useStore } from '../store.js';
import { Banner } from '../ui/banner.js';
import { Icon } from '../ui/icon.js';
import { getErrorMessage } from '../ui/task-button.js';
import { pageVisibility } from '../visibility.js';
import { AttemptSheet } from './attempt-sheet.js';
import { ConnectionNote } from './connection-note.js';
import { OutcomeBanner } from './outcome-banner.js';
import { RequestCard } from './request-card.js';

/** Only `stepUp` is required, so the phone works with any engine. The other props are the playground's additions. */
interface Props {
  readonly stepUp: StepUp;
  readonly report?: FullVerifierClient['report'];
  readonly onSignIn?: () => void;
  readonly userId?: string;
  readonly passwordHint?: string;
  /** What an adapter shows while it waits for the person, such as the camera's preview. */
  readonly adapterPrompt?: ReactNode;
  readonly renderAdvice?: (notification: Notification) => ReactNode;
  readonly renderRemedy?: (outcome: Outcome) => ReactNode;
  readonly footer?: ReactNode;
  /** Covers the list while no step-up is in progress. */
  readonly sheet?: ReactNode;
}

/**
 * The second click of a double click would hit whatever the first one revealed, such as the next request or a
 * consent.
 */
function ignoreDoubleClick(event: MouseEvent): void {
  if (event.detail <= 1) return;
  event.preventDefault();
  event.stopPropagation();
}

/** Renders the engine's snapshot and passes the person's actions to the engine, which makes every decision. */
export function Phone({
  stepUp,
  report,
  onSignIn,
  userId,
  passwordHint,
  adapterPrompt,
  renderAdvice,
  renderRemedy,
  footer,
  sheet,
}: Props) {
  const { notifications, invalid, attempt, outcome, watch } = useStepUp(stepUp, {
    watch: useStore(pageVisibility),
  });
  const [dismissed, setDismissed] = useState<Outcome>();
  const [isReported, setReported] = useState(false);
  const [errorText, setErrorText] = useState('');
  const inbox = useRef<HTMLDivElement>(null);
  const isCovered = Boolean(attempt || sheet);
  const hasSheet = Boolean(sheet);

  const dismiss = useCallback(() => {
    setDismissed(stepUp.getSnapshot().outcome);
    setReported(false);
  }, [stepUp]);

  // A new request dismisses the previous outcome, which would seem to belong to it. An unconfirmed outcome stays,
  // because the person must see it.
  useEffect(() => {
    let knownIds = new Set<string>();
    return stepUp.on('onGetNotifications', (list) => {
      const hasNew = list.notifications.some(({ id }) => !knownIds.has(id));
      knownIds = new Set(list.notifications.map(({ id }) => id));
      setErrorText('');
      if (hasNew && stepUp.getSnapshot().outcome?.status !== 'unconfirmed') dismiss();
    });
  }, [stepUp, dismiss]);

  useEffect(() => {
    if (hasSheet) dismiss();
  }, [hasSheet, dismiss]);

  // Closing a sheet loses the keyboard focus, so the focus moves to the inbox.
  useEffect(() => {
    if (!isCovered) return;
    return () => {
      if (document.activeElement === document.body) inbox.current?.focus({ preventScroll: true });
      inbox.current?.scrollTo({ top: 0 });
    };
  }, [isCovered]);

  function refresh(): void {
    stepUp
      .getNotifications()
      .catch(() => setErrorText('The bank did not answer, so this list may be out of date.'));
  }

  function tap(id: string, action: string, options: TapOptions): void {
    setReported(false);
    inbox.current?.scrollTo({ top: 0 });
    stepUp.updateNotification(id, action, options).catch((error) => setErrorText(getErrorMessage(error)));
  }

  async function reportRequest(notificationId: string): Promise<void> {
    const verdict = await report?.({ notificationId }).catch((cause) => {
      throw new Error('The bank did not confirm your report. Try again.', { cause });
    });
    if (verdict?.ok === false) throw new Error(explain(verdict).sentence);
    dismiss();
    setReported(true);
    inbox.current?.focus({ preventScroll: true });
    inbox.current?.scrollTo({ top: 0 });
  }

  const isDisconnected = watch === 'offline' || watch === 'unauthenticated';
  return (
    <div className="phone" onClickCapture={ignoreDoubleClick}>
      <div className="screen" inert={isCovered}>
        <div className="app-bar">
          <h3>Requests</h3>
          {userId && watch !== 'unauthenticated' && <span className="muted">Signed in as {userId}</span>}
          <button type="button" className="plain" aria-label="Refresh" onClick={refresh}>
            <Icon name="refresh" />
          </button>
        </div>
        <div className="inbox" ref={inbox} tabIndex={-1}>
          <ConnectionNote watch={watch} onSignIn={onSignIn} />
          <div role="status">
            {isReported && (
              <Banner tone="success" title="Reported" onDismiss={dismiss}>
                <p>The request has ended and the bank was told. Its pushes are muted for a while.</p>
              </Banner>
            )}
            {outcome && outcome !== dismissed && (
              <OutcomeBanner outcome={outcome} onDismiss={dismiss}>
                {renderRemedy?.(outcome)}
              </OutcomeBanner>
            )}
            <span className="unseen">Requests waiting: {notifications.length}</span>
          </div>
          {errorText && !isDisconnected && (
            <p role="alert" className="note bad">
              {errorText}
            </p>
          )}
          {invalid.length > 0 && (
            <p className="note bad">Requests that could not be read: {invalid.length}.</p>
          )}
          {notifications.map((notification) => (
            <RequestCard
              key={notification.id}
              notification={notification}
              onTap={tap}
              onReport={report && (() => reportRequest(notification.id))}
            >
              {renderAdvice?.(notification)}
            </RequestCard>
          ))}
          {notifications.length === 0 && watch !== 'connecting' && !isDisconnected && (
            <div className="empty">
              <Icon name="inbox" />
              <strong>Nothing to answer</strong>
              <p>Send a request as the bank, and it arrives here.</p>
            </div>
          )}
        </div>
        {footer}
      </div>
      {attempt ? (
        <AttemptSheet
          stepUp={stepUp}
          attempt={attempt}
          passwordHint={passwordHint}
          adapterPrompt={adapterPrompt}
        />
      ) : (
        sheet
      )}
    </div>
  );
}
