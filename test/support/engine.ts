import { readFileSync } from 'node:fs';
import { createStepUp } from 'stepup-engine';
import { buildNotification, createManualClock, createScriptedAdapters } from 'stepup-engine/testing';
import { flushMicrotasks } from '../../src/testing/waiting.js';

export const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), 'utf8'));

export { flushMicrotasks as settle };

export const serverStart = Date.UTC(2031, 4, 5);

/** A notification whose action `L<n>` has level n. */
export const everyLevel = (parts = {}) =>
  buildNotification({
    id: 'n1',
    actions: [0, 1, 2, 3, 4].map((authlevel) => ({ action: `L${authlevel}`, authlevel })),
    ...parts,
  });

export const wrongPassword = { ok: false, reason: 'wrong-password' };

/** An engine on scripted adapters and a manual clock, which has listed `n1`. */
export async function startEngine(script = {}, options = {}) {
  const clock = createManualClock();
  const notifications = script.notifications ?? [everyLevel()];
  const { adapters, calls } = createScriptedAdapters({ ...script, notifications });
  const errors = [];
  const stepUp = createStepUp({ ...adapters, clock, onError: (error) => errors.push(error), ...options });
  await stepUp.getNotifications();

  const [outcomes, questions] = [[], []];
  stepUp.on('onUpdateNotification', (outcome) => outcomes.push(outcome));
  stepUp.on('getPassword', (question) => questions.push(question));
  stepUp.on('getIDVSelfieProcessStartConfirmation', (question) => questions.push(question));

  return {
    stepUp,
    adapters,
    clock,
    calls,
    notifications,
    errors,
    outcomes,
    questions,
    called: () => calls.map(({ name }) => name),
    tap: (level, id = 'n1') => stepUp.updateNotification(id, `L${level}`),
    /** Answers every question from inside its listener. */
    answerAll(password = 'correct horse') {
      stepUp.on('getPassword', () => stepUp.setPassword(password));
      stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
        stepUp.setIDVSelfieProcessStartConfirmation(true),
      );
    },
    async advance(milliseconds) {
      await flushMicrotasks();
      clock.advance(milliseconds);
      await flushMicrotasks();
    },
  };
}

/** Each call of an authenticator, with its level and the adapter that has it. */
export const authenticatorCalls = [
  { level: 1, adapter: 'password', call: 'verify' },
  { level: 2, adapter: 'custom', call: 'authorize' },
  { level: 3, adapter: 'device', call: 'authenticate' },
  { level: 4, adapter: 'selfie', call: 'capture' },
  { level: 4, adapter: 'selfie', call: 'validate' },
];
