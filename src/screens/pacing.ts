import { assign, raise, setup } from 'xstate';

/** How long the card of a request that has left is shown at least. */
const lingerMs = 4000;

/**
 * The screen's timers. Each change to the layout has a serial number. Buttons that it brought are guarded until
 * `settled` reaches that number, and a card that it closed may go once `lingered` does. Each change has timers of its
 * own, so a flood of requests cannot keep an older request's buttons guarded.
 */
export const pacing = setup({
  types: {} as {
    input: number;
    context: { guardMs: number; settled: number; lingered: number };
    events:
      | { type: 'appeared' | 'left' | 'settled' | 'lingered'; serial: number }
      | { type: 'count' | 'rest' };
  },
}).createMachine({
  id: 'pacing',
  context: ({ input }) => ({ guardMs: input, settled: 0, lingered: 0 }),
  on: {
    appeared: {
      actions: raise(({ event }) => ({ ...event, type: 'settled' }), {
        delay: ({ context }) => context.guardMs,
      }),
    },
    left: { actions: raise(({ event }) => ({ ...event, type: 'lingered' }), { delay: lingerMs }) },
    settled: { actions: assign({ settled: ({ event }) => event.serial }) },
    lingered: { actions: assign({ lingered: ({ event }) => event.serial }) },
  },
  initial: 'resting',
  states: {
    resting: { on: { count: 'counting' } },
    counting: { on: { rest: 'resting' }, after: { 1000: { target: 'counting', reenter: true } } },
  },
});
