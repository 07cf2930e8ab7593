import type { AttemptSnapshot, StepUp } from '../engine/types.js';
import { callSafely } from '../protocol/call-safely.js';
import type { Outcome } from '../protocol/outcome.js';
import { wasSigned } from '../protocol/signed-answers.js';
import type { Bridge } from './bridge.js';
import { codeOf, codeOfError, success, wrongPasswordCode } from './codes.js';
import { passwordChallenge, selfieChallenge, updateEnvelope } from './envelopes.js';
import type { SessionEvents } from './session-events.js';
import type { RdnaClientOptions } from './types.js';

/** Whether an ending is no news to somebody who has already closed the password dialog. */
const canWait = ({ status, reason }: Outcome) =>
  status === 'failed' || (status === 'cancelled' && reason !== 'user-cancelled');

/** Turns the engine's questions and outcomes into REL-ID's events. */
export function relayAttempts(
  stepUp: StepUp,
  { emit, later }: Bridge,
  session: SessionEvents,
  { userID = '', words, onSelfieEnd }: RdnaClientOptions,
  report: (error: unknown) => void,
) {
  // The app has moved on from these. It would take their ending for that of its new tap.
  const replaced = new WeakSet<Outcome>();
  let latest: AttemptSnapshot | undefined;
  let unsubscribe: (() => void) | undefined;
  let isSelfieRunning = false;
  let passwordEnding: Outcome | undefined;
  let selfieEnding: Outcome | undefined;

  function forgetEndings(): void {
    passwordEnding = undefined;
    selfieEnding = undefined;
  }

  /** Subscribes for one attempt only: a subscriber keeps the engine's expiry timer, and so a script, alive. */
  function follow(): void {
    forgetEndings();
    latest = stepUp.getSnapshot().attempt;
    if (!latest) return;
    unsubscribe ??= stepUp.subscribe(({ attempt }) => {
      latest = attempt ?? latest;
    });
  }

  function announce(outcome: Outcome, isSigned = false): void {
    const { notificationId, reason, detail } = outcome;
    emit('onUpdateNotification', () =>
      replaced.has(outcome) ? undefined : updateEnvelope(notificationId, codeOf(outcome, words), isSigned),
    );
    if (outcome === selfieEnding && onSelfieEnd)
      later(() => replaced.has(outcome) || callSafely(onSelfieEnd, undefined, report));
    if (reason === 'attempts-exhausted' || reason === 'password-expired') session.logOff(reason);
    session.announceIfEnded(detail);
  }

  stepUp.on('getPassword', ({ attemptsLeft, retry }) => {
    follow();
    emit('getPassword', () =>
      passwordChallenge(userID, attemptsLeft, retry ? wrongPasswordCode(words) : success),
    );
  });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => {
    follow();
    isSelfieRunning = true;
    emit('getIDVSelfieProcessStartConfirmation', () => selfieChallenge(userID));
  });
  stepUp.on('onUpdateNotification', (outcome) => {
    const attempt = latest;
    unsubscribe?.();
    [latest, unsubscribe] = [undefined, undefined];
    selfieEnding = isSelfieRunning ? outcome : undefined;
    isSelfieRunning = false;
    // Apps hide the password dialog without a word, so this would pop up on whatever screen the person has gone
    // to. A selfie's ending is never held back, because the inbox behind its screen stays locked until it comes.
    if (attempt?.state === 'passwordPrompt' && canWait(outcome)) passwordEnding = outcome;
    else announce(outcome, outcome.status === 'submitted' && attempt && wasSigned(attempt.notification));
  });

  return {
    follow,
    forgetEndings,
    announce,
    isRunning: () => isSelfieRunning || (latest ?? stepUp.getSnapshot().attempt) !== undefined,
    /** Whether the attempt in progress has opened the app's selfie screen. */
    isSelfieRunning: () => isSelfieRunning,
    /** How the last tap ended, if it had opened that screen. */
    getSelfieEnding: () => selfieEnding,
    /** Keeps an outcome from the app, as long as its event has not gone out. */
    silence: (outcome: Outcome) => void replaced.add(outcome),
    /** For a tap that was accepted, and then could not start. */
    announceError: (notificationId: string, error: unknown) =>
      emit('onUpdateNotification', () => updateEnvelope(notificationId, codeOfError(error, words))),
    /** Tells how the last password question ended, if that was held back. */
    releasePasswordEnding(): boolean {
      const outcome = passwordEnding;
      passwordEnding = undefined;
      if (outcome) announce(outcome);
      return outcome !== undefined;
    },
  };
}

export type Relay = ReturnType<typeof relayAttempts>;
