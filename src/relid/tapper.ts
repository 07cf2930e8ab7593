import type { AttemptState, StepUp, TapOptions } from '../engine/types.js';
import { actionOf } from '../machines/parts/tap.js';
import type { Action } from '../protocol/actions.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import type { Outcome } from '../protocol/outcome.js';
import { questions, type Relay } from './relay-attempts.js';
import type { RdnaClientOptions } from './types.js';

/** The platform draws these. They are still on screen, so a repeated tap joins them. */
const prompts: readonly AttemptState[] = ['customCheck', 'deviceAuthentication', 'selfieCapture'];

/** `updateNotification` as REL-ID's apps call it: with no number, and without cancelling what came before. */
export function createTapper(
  stepUp: StepUp,
  relay: Relay,
  getNumber: RdnaClientOptions['getNumber'],
  report: (error: unknown) => void,
) {
  /** The tap whose number is being asked for. */
  let asking: { readonly id: string; readonly action: string } | undefined;

  const listed = (id: string) => stepUp.getSnapshot().notifications.find((each) => each.id === id);

  /** Cancels the attempt unheard. Where an earlier send is in doubt, that takes the server's word: a promise. */
  function cancelQuietly(): Promise<Outcome> | undefined {
    if (!stepUp.cancel()) return undefined;
    const { attempt, outcome } = stepUp.getSnapshot();
    if (outcome) relay.silence(outcome);
    if (!attempt) return undefined;
    return stepUp.updateNotification(attempt.notification.id, attempt.action).then((late) => {
      if (late.status !== 'submitted') relay.silence(late);
      return late;
    });
  }

  function makeWayFor(id: string, action: string): Promise<Outcome> | undefined {
    const { attempt } = stepUp.getSnapshot();
    if (!attempt) return undefined;
    const isRepeat = attempt.notification.id === id && attempt.action === action;
    if (!questions.includes(attempt.state) && (isRepeat || !prompts.includes(attempt.state)))
      return undefined;
    // A tap that cannot start must not cost the attempt in progress.
    const notification = listed(id);
    if (!notification)
      throw new StepUpError('unknown-notification', `No pending notification ${describe(id)}.`);
    actionOf(notification, action);
    return cancelQuietly();
  }

  /** Rejects for misuse. An outcome comes as an event. */
  async function start(id: string, action: string, ...options: [TapOptions?]): Promise<undefined> {
    const outcome = stepUp.updateNotification(id, action, ...options);
    relay.follow();
    await Promise.race([outcome, undefined]);
  }

  async function askForNumber(
    id: string,
    { action, authlevel }: Action,
    numberDigits: number,
  ): Promise<void> {
    const tap = { id, action };
    const about = { notificationId: id, action, authlevel };
    asking = tap;
    let number: string | undefined;
    let ending: Outcome = { ...about, status: 'cancelled', reason: 'user-cancelled' };
    try {
      number = await getNumber?.({ notificationId: id, action, numberDigits });
    } catch (error) {
      report(error);
      ending = { ...about, status: 'failed', reason: 'adapter-error' };
    }
    if (asking !== tap) return;
    asking = undefined;
    if (number === undefined || number === null) relay.announce(ending);
    else await start(id, action, { number }).catch((error) => relay.announceError(id, error));
  }

  return {
    async tap(id: string, action: string): Promise<undefined> {
      if (asking?.id === id && asking.action === action) return;
      // With nothing to wait for there is no await, so that a device prompt opens in the tick of the tap.
      const leaving = makeWayFor(id, action);
      const earlier = leaving && (await leaving);
      if (earlier?.status === 'submitted' && earlier.notificationId === id) return;
      asking = undefined;
      const button = listed(id)?.actions.find((each) => each.action === action);
      if (!button?.numberDigits || !getNumber || stepUp.getSnapshot().attempt) return start(id, action);
      // The callback must not wait for the person.
      void askForNumber(id, button, button.numberDigits);
    },

    /** Ends whatever waits for the person, unheard. */
    abandon(): void {
      asking = undefined;
      cancelQuietly()?.catch(report);
    },
  };
}
