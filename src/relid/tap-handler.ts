import type { AttemptState, StepUp, TapOptions } from '../engine/types.js';
import { requireAction } from '../machines/parts/tap.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import type { AttemptResult, Outcome } from '../protocol/outcome.js';
import type { CallError } from './bridge.js';
import { alreadySentCode, errorCodes } from './codes.js';
import type { Relay } from './relay-attempts.js';
import type { RdnaClientOptions } from './types.js';

type Tap = Pick<Outcome, 'notificationId' | 'action' | 'authlevel'>;

/** The app shows these questions, and may have hidden one silently. A repeated tap therefore restarts the attempt. */
const questionStates: readonly AttemptState[] = ['passwordPrompt', 'selfieConfirmation'];

const cancelled: AttemptResult = { status: 'cancelled', reason: 'user-cancelled' };

/** Handles `updateNotification` as REL-ID's apps call it: with no number, and without cancelling the previous tap. */
export function createTapHandler(
  stepUp: StepUp,
  relay: Relay,
  { getNumber, words }: RdnaClientOptions,
  report: (error: unknown) => void,
) {
  /** The tap whose number is being asked for. The engine does not know of it yet. */
  let waitingTap: Tap | undefined;

  const findListed = (id: string) => stepUp.getSnapshot().notifications.find((each) => each.id === id);

  /** Cancels a tap that has sent nothing yet, without telling the app. */
  function abandon(): void {
    waitingTap = undefined;
    const outcome = stepUp.cancel() ? stepUp.getSnapshot().outcome : undefined;
    if (outcome) relay.suppress(outcome);
    relay.clearOutcomes();
  }

  function replaceAttempt(id: string, action: string): void {
    const { attempt } = stepUp.getSnapshot();
    if (!attempt?.canCancel) return;
    const isRepeat = attempt.notification.id === id && attempt.action === action;
    if (isRepeat && !questionStates.includes(attempt.state)) return;
    // The new tap is validated first, so that an invalid one does not cancel the attempt in progress.
    const notification = findListed(id);
    if (!notification)
      throw new StepUpError('unknown-notification', `No pending notification ${describe(id)}.`);
    requireAction(notification, action);
    abandon();
  }

  /** Starts the attempt, and rejects for misuse. It does not wait for the outcome, which arrives as an event. */
  async function start(id: string, action: string, ...options: [TapOptions?]): Promise<undefined> {
    const outcome = stepUp.updateNotification(id, action, ...options);
    relay.trackAttempt();
    await Promise.race([outcome, undefined]);
  }

  async function askForNumber(tap: Tap, numberDigits: number): Promise<void> {
    const { notificationId, action } = tap;
    waitingTap = tap;
    relay.clearOutcomes();
    let number: string | undefined;
    let result = cancelled;
    try {
      number = await getNumber?.({ notificationId, action, numberDigits });
    } catch (error) {
      report(error);
      result = { status: 'failed', reason: 'adapter-error' };
    }
    if (waitingTap !== tap) return;
    waitingTap = undefined;
    if (number === undefined || number === null) relay.emitOutcome({ ...tap, ...result });
    else
      await start(notificationId, action, { number }).catch((error) =>
        relay.emitError(notificationId, error),
      );
  }

  return {
    abandon,
    getWaitingTap: () => waitingTap,

    /** Awaits nothing before it calls the engine, so that a device prompt opens synchronously from the tap. */
    async tap(id: string, action: string): Promise<undefined> {
      if (waitingTap?.notificationId === id && waitingTap.action === action) return;
      replaceAttempt(id, action);
      waitingTap = undefined;
      const button = findListed(id)?.actions.find((each) => each.action === action);
      if (!button?.numberDigits || !getNumber || stepUp.getSnapshot().attempt) return start(id, action);
      // The callback must not wait for the person.
      void askForNumber({ notificationId: id, action, authlevel: button.authlevel }, button.numberDigits);
    },

    /** Cancels a tap that has sent nothing yet, and emits its outcome to the app. */
    cancel(): CallError {
      if (waitingTap) {
        relay.emitOutcome({ ...waitingTap, ...cancelled });
        waitingTap = undefined;
        return undefined;
      }
      // The engine is asked first, because its snapshot need not show an attempt that is still running.
      if (stepUp.setIDVSelfieProcessStartConfirmation(false) || stepUp.cancel()) return undefined;
      return relay.isRunning() ? alreadySentCode(words) : [errorCodes['not-asked'], 'No tap is in progress.'];
    },
  };
}

export type TapHandler = ReturnType<typeof createTapHandler>;
