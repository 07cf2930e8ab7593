import { type MouseEvent, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { explain, type Notification, type Outcome, type StepUp, type TapOptions } from 'stepup-engine';
import type { FullVerifierClient } from 'stepup-engine/adapters/http';
import { useStepUp } from 'stepup-engine/react';
import { useStore } from '../store.js';
import { Banner } from '../ui/banner.js';
import { Icon } from '../ui/icon.js';
import { messageOf } from '../ui/task-button.js';
import { isPageVisible } from '../visibility.js';
import { AttemptSheet } from './attempt-sheet.js';
import { ConnectionNote } from './connection-note.js';
import { OutcomeBanner } from './outcome-banner.js';
import { RequestCard } from './request-card.js';

/** Only `stepUp` is needed: the phone works on any engine. The rest is what its host adds. */
interface Props {
  readonly stepUp: StepUp;
  readonly report?: FullVerifierClient['report'];
  readonly onSignIn?: () => void;
  readonly userId?: string;
  readonly passwordHint?: string;
  /** What an adapter shows while it waits for the person, such as the camera's preview. */
  readonly adapterPrompt?: ReactNode;
  readonly adviceFor?: (notification: Notification) => ReactNode;
  readonly remedyFor?: (outcome: Outcome) => ReactNode;
  readonly footer?: ReactNode;
  /** Covers the list while no step-up is in progress. */
  readonly sheet?: ReactNode;
}

/** A double click's second half would land on whatever the first brought there: the next request, or a consent. */
function ignoreRepeat(event: MouseEvent): void {
  if (event.detail <= 1) return;
  event.preventDefault();
  event.stopPropagation();
}

/** Draws the engine's snapshot, and calls the engine. It decides nothing itself. */
export function Phone({
  stepUp,
  report,
  onSignIn,
  userId,
  passwordHint,
  adapterPrompt,
  adviceFor,
  remedyFor,
  footer,
  sheet,
}: Props) {
  const { notifications, invalid, attempt, outcome, watch } = useStepUp(stepUp, {
    watch: useStore(isPageVisible),
  });
  const [dismissed, setDismissed] = useState<Outcome>();
  const [isReported, setReported] = useState(false);
  const [fault, setFault] = useState('');
  const inbox = useRef<HTMLDivElement>(null);
  const isCovered = Boolean(attempt || sheet);
  const hasSheet = Boolean(sheet);

  const dismiss = useCallback(() => {
    setDismissed(stepUp.getSnapshot().outcome);
    setReported(false);
  }, [stepUp]);

  // Above a new request, the last one's outcome would read as its own. One that is in doubt stays all the same.
  useEffect(() => {
    let known = new Set<string>();
    return stepUp.on('onGetNotifications', (list) => {
      const hasNew = list.notifications.some(({ id }) => !known.has(id));
      known = new Set(list.notifications.map(({ id }) => id));
      setFault('');
      if (hasNew && stepUp.getSnapshot().outcome?.status !== 'unconfirmed') dismiss();
    });
  }, [stepUp, dismiss]);

  useEffect(() => {
    if (hasSheet) dismiss();
  }, [hasSheet, dismiss]);

  // A sheet that closes takes the keyboard's focus with it.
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
      .catch(() => setFault('The bank did not answer, so this list may be out of date.'));
  }

  function tap(id: string, action: string, options: TapOptions): void {
    setReported(false);
    inbox.current?.scrollTo({ top: 0 });
    stepUp.updateNotification(id, action, options).catch((error) => setFault(messageOf(error)));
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

  const isCutOff = watch === 'offline' || watch === 'unauthenticated';
  return (
    <div className="phone" onClickCapture={ignoreRepeat}>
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
                {remedyFor?.(outcome)}
              </OutcomeBanner>
            )}
            <span className="unseen">Requests waiting: {notifications.length}</span>
          </div>
          {fault && !isCutOff && (
            <p role="alert" className="note bad">
              {fault}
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
              {adviceFor?.(notification)}
            </RequestCard>
          ))}
          {notifications.length === 0 && watch !== 'connecting' && !isCutOff && (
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
