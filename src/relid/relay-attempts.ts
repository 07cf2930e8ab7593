import type { AttemptSnapshot, AttemptState, StepUp } from '../engine/types.js';
import type { Outcome } from '../protocol/outcome.js';
import { wasSigned } from '../protocol/signed-answers.js';
import type { Bridge } from './bridge.js';
import { codeOf, codeOfError, success, wrongPasswordCode } from './codes.js';
import { passwordChallenge, selfieChallenge, updateEnvelope } from './envelopes.js';
import type { RdnaClientOptions } from './types.js';

/** The app draws these dialogs, and may have hidden one without a word. */
export const questions: readonly AttemptState[] = ['passwordPrompt', 'selfieConfirmation'];

/** Whether a question's ending is no news to somebody who has already closed its dialog. */
const canWait = ({ status, reason }: Outcome) =>
  status !== 'submitted' && reason !== 'user-cancelled' && reason !== 'selfie-declined';

/** Turns the engine's questions and outcomes into REL-ID's events. */
export function relayAttempts(
  stepUp: StepUp,
  { emit }: Bridge,
  { userID = '', words }: RdnaClientOptions,
  logOff: (cause: 'attempts-exhausted' | 'password-expired') => void,
) {
  // The app has moved on from these. It would take their ending for that of its new tap.
  const replaced = new WeakSet<Outcome>();
  let latest: AttemptSnapshot | undefined;
  let unsubscribe: (() => void) | undefined;
  let withheld: Outcome | undefined;

  /** Subscribes for one attempt only: a subscriber keeps the engine's expiry timer, and so a script, alive. */
  function follow(): void {
    withheld = undefined;
    latest = stepUp.getSnapshot().attempt;
    if (!latest) return;
    unsubscribe ??= stepUp.subscribe(({ attempt }) => {
      latest = attempt ?? latest;
    });
  }

  function announce(outcome: Outcome, isSigned = false): void {
    const { notificationId, reason } = outcome;
    emit('onUpdateNotification', () =>
      replaced.has(outcome) ? undefined : updateEnvelope(notificationId, codeOf(outcome, words), isSigned),
    );
    if (reason === 'attempts-exhausted' || reason === 'password-expired') logOff(reason);
  }

  stepUp.on('getPassword', ({ attemptsLeft, retry }) => {
    follow();
    emit('getPassword', () =>
      passwordChallenge(userID, attemptsLeft, retry ? wrongPasswordCode(words) : success),
    );
  });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => {
    follow();
    emit('getIDVSelfieProcessStartConfirmation', () => selfieChallenge(userID));
  });
  stepUp.on('onUpdateNotification', (outcome) => {
    const attempt = latest;
    unsubscribe?.();
    [latest, unsubscribe] = [undefined, undefined];
    // Told now, it would pop up on whatever screen the person has gone to.
    if (attempt && questions.includes(attempt.state) && canWait(outcome)) withheld = outcome;
    else announce(outcome, outcome.status === 'submitted' && attempt && wasSigned(attempt.notification));
  });

  return {
    follow,
    announce,
    /** Keeps an outcome from the app, as long as its event has not gone out. */
    silence: (outcome: Outcome) => void replaced.add(outcome),
    /** For a tap that was accepted, and then could not start. */
    announceError: (notificationId: string, error: unknown) =>
      emit('onUpdateNotification', () => updateEnvelope(notificationId, codeOfError(error, words))),
    /** Tells how the last question ended, if that was held back. */
    releaseEnding(): boolean {
      const outcome = withheld;
      withheld = undefined;
      if (outcome) announce(outcome);
      return outcome !== undefined;
    },
  };
}

export type Relay = ReturnType<typeof relayAttempts>;
