import type { AttemptSnapshot, StepUp } from '../engine/types.js';
import { callSafely } from '../protocol/call-safely.js';
import type { Outcome } from '../protocol/outcome.js';
import { wasSigned } from '../protocol/signed-answers.js';
import type { Bridge } from './bridge.js';
import { errorToCode, outcomeToCode, success, wrongPasswordCode } from './codes.js';
import { buildPasswordChallenge, buildSelfieChallenge, buildUpdateEnvelope } from './envelopes.js';
import type { SessionEvents } from './session-events.js';
import type { RdnaClientOptions } from './types.js';

/** Whether an outcome can be withheld from a person who may already have closed the password dialog. */
const canBeDeferred = ({ status, reason }: Outcome) =>
  status === 'failed' || (status === 'cancelled' && reason !== 'user-cancelled');

/** Turns the engine's questions and outcomes into REL-ID's events. */
export function relayAttempts(
  stepUp: StepUp,
  { emit, enqueue }: Bridge,
  session: SessionEvents,
  { userID = '', words, onSelfieEnd }: RdnaClientOptions,
  report: (error: unknown) => void,
) {
  // The outcomes of taps that the app has replaced. It would mistake them for the outcome of its new tap.
  const suppressed = new WeakSet<Outcome>();
  let latest: AttemptSnapshot | undefined;
  let lastStep: string | undefined;
  let unsubscribe: (() => void) | undefined;
  let isSelfieRunning = false;
  let deferredPasswordOutcome: Outcome | undefined;
  let selfieOutcome: Outcome | undefined;

  function clearOutcomes(): void {
    deferredPasswordOutcome = undefined;
    selfieOutcome = undefined;
  }

  /** Subscribes for one attempt only, because a subscriber keeps the engine's expiry timer running. */
  function trackAttempt(): void {
    clearOutcomes();
    latest = stepUp.getSnapshot().attempt;
    lastStep = latest?.step;
    if (!latest) return;
    unsubscribe ??= stepUp.subscribe(({ attempt }) => {
      latest = attempt ?? latest;
      lastStep = attempt?.step ?? lastStep;
    });
  }

  /** A method's code can run out of attempts too, but only the password ends the session. */
  function isAboutCode({ notificationId, action }: Outcome): boolean {
    const notification = stepUp.getSnapshot().notifications.find(({ id }) => id === notificationId);
    const button = notification?.actions.find((listed) => listed.action === action);
    return button?.method !== undefined && lastStep !== 'password';
  }

  function emitOutcome(outcome: Outcome, isSigned = false): void {
    const { notificationId, reason, detail } = outcome;
    emit('onUpdateNotification', () =>
      suppressed.has(outcome)
        ? undefined
        : buildUpdateEnvelope(notificationId, outcomeToCode(outcome, words), isSigned),
    );
    if (outcome === selfieOutcome && onSelfieEnd)
      enqueue(() => suppressed.has(outcome) || callSafely(onSelfieEnd, undefined, report));
    if (reason === 'password-expired' || (reason === 'attempts-exhausted' && !isAboutCode(outcome)))
      session.logOff(reason);
    session.emitTimeoutIfSignedOut(detail);
  }

  stepUp.on('getPassword', ({ attemptsLeft, retry }) => {
    trackAttempt();
    emit('getPassword', () =>
      buildPasswordChallenge(userID, attemptsLeft, retry ? wrongPasswordCode(words) : success),
    );
  });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => {
    trackAttempt();
    isSelfieRunning = true;
    emit('getIDVSelfieProcessStartConfirmation', () => buildSelfieChallenge(userID));
  });
  stepUp.on('onUpdateNotification', (outcome) => {
    const attempt = latest;
    unsubscribe?.();
    [latest, unsubscribe] = [undefined, undefined];
    selfieOutcome = isSelfieRunning ? outcome : undefined;
    isSelfieRunning = false;
    // Apps hide the password dialog without telling the SDK, so this outcome could pop up on an unrelated screen. A
    // selfie's outcome is never deferred, because the inbox behind its screen stays locked until it arrives.
    if (attempt?.state === 'passwordPrompt' && canBeDeferred(outcome)) deferredPasswordOutcome = outcome;
    else emitOutcome(outcome, outcome.status === 'submitted' && attempt && wasSigned(attempt.notification));
  });

  return {
    trackAttempt,
    clearOutcomes,
    emitOutcome,
    isRunning: () => isSelfieRunning || (latest ?? stepUp.getSnapshot().attempt) !== undefined,
    /** Whether the attempt in progress has opened the app's selfie screen. */
    isSelfieRunning: () => isSelfieRunning,
    /** The outcome of the last tap, if that tap opened the selfie screen. */
    getSelfieOutcome: () => selfieOutcome,
    /** Hides an outcome from the app, if its event has not been delivered yet. */
    suppress: (outcome: Outcome) => void suppressed.add(outcome),
    /** Reports a tap that was accepted, and then could not start. */
    emitError: (notificationId: string, error: unknown) =>
      emit('onUpdateNotification', () => buildUpdateEnvelope(notificationId, errorToCode(error, words))),
    /** Emits the deferred outcome of the last password question. Returns whether there was one. */
    emitDeferredOutcome(): boolean {
      const outcome = deferredPasswordOutcome;
      deferredPasswordOutcome = undefined;
      if (outcome) emitOutcome(outcome);
      return outcome !== undefined;
    },
  };
}

export type Relay = ReturnType<typeof relayAttempts>;
