import { reveal } from 'stepup-engine/methods';
import { assign, fromPromise, setup } from 'xstate';
import { everyLevel, settle, startEngine } from '../support/engine.js';

export const expiresAt = Date.UTC(2031, 4, 5);

/** An engine whose request has the buttons `L0` to `L4`, and one for each method, named after it. */
export async function startWithMethods(methods, script = {}, options = {}) {
  const notification = everyLevel({ expiresAt });
  for (const name of [...Object.keys(methods), 'missing'])
    notification.actions.push({ label: name, action: name, authlevel: 2, authenticator: name });
  const engine = await startEngine({ notifications: [notification], ...script }, { methods, ...options });
  return {
    ...engine,
    tap: (name) => engine.stepUp.updateNotification('n1', name),
    attempt: () => engine.stepUp.getSnapshot().attempt,
    sentProofs: () => engine.calls.filter(({ name }) => name === 'submit').map(({ proof }) => proof),
    async answer(text) {
      const wasAsked = engine.stepUp.answer(text);
      await settle();
      return wasAsked;
    },
  };
}

/** A code adapter that accepts `1234`, and records the calls that it gets. */
export function createPinAdapter(extra = {}) {
  const calls = [];
  return {
    calls,
    async verify(call) {
      calls.push(call);
      return call.code === '1234'
        ? { ok: true, proof: 'pin-proof' }
        : { ok: false, reason: 'wrong-password' };
    },
    ...extra,
  };
}

/** Asks for eight digits, ignores anything else, and gives `check`'s result as its output. */
export const createCardChart = (check) =>
  setup({
    actors: { check: fromPromise(({ input }) => check(reveal(input.answer), reveal(input.call))) },
    guards: { hasEightDigits: ({ event }) => /^\d{8}$/.test(reveal(event.answer)) },
  }).createMachine({
    id: 'card',
    context: ({ input }) => ({ call: input.call }),
    initial: 'asking',
    states: {
      asking: {
        meta: { question: 'response' },
        on: { answer: { guard: 'hasEightDigits', target: 'checking' } },
      },
      checking: {
        invoke: {
          src: 'check',
          input: ({ context, event }) => ({ call: context.call, answer: event.answer }),
          onDone: { target: 'done', actions: assign({ result: ({ event }) => event.output }) },
        },
      },
      done: { type: 'final' },
    },
    output: ({ context }) => context.result,
  });

export const failed = (reason, rest = {}) => ({ status: 'failed', reason, ...rest });
