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

/** The app draws these, and may have hidden one without a word. So a repeated tap asks again, and does not join. */
const questionStates: readonly AttemptState[] = ['passwordPrompt', 'selfieConfirmation'];

const cancelled: AttemptResult = { status: 'cancelled', reason: 'user-cancelled' };

/** `updateNotification` as REL-ID's apps call it: with no number, and without cancelling what came before. */
export function createTapHandler(
  stepUp: StepUp,
  relay: Relay,
  { getNumber, words }: RdnaClientOptions,
  report: (error: unknown) => void,
) {
  /** The tap whose number is being asked for. The engine does not know of it yet. */
  let waitingTap: Tap | undefined;

  const findListed = (id: string) => stepUp.getSnapshot().notifications.find((each) => each.id === id);

  /** Ends whatever has sent nothing yet, unheard. */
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
    // A tap that cannot start must not cost the attempt in progress.
    const notification = findListed(id);
    if (!notification)
      throw new StepUpError('unknown-notification', `No pending notification ${describe(id)}.`);
    requireAction(notification, action);
    abandon();
  }

  /** Rejects for misuse. An outcome comes as an event. */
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

    /** Awaits nothing before the engine is called, so that a device prompt opens in the tick of the tap. */
    async tap(id: string, action: string): Promise<undefined> {
      if (waitingTap?.notificationId === id && waitingTap.action === action) return;
      replaceAttempt(id, action);
      waitingTap = undefined;
      const button = findListed(id)?.actions.find((each) => each.action === action);
      if (!button?.numberDigits || !getNumber || stepUp.getSnapshot().attempt) return start(id, action);
      // The callback must not wait for the person.
      void askForNumber({ notificationId: id, action, authlevel: button.authlevel }, button.numberDigits);
    },

    /** Ends whatever has sent nothing yet. The app hears the ending. */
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
