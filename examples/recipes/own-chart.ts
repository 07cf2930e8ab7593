import type { Adapters, Notification } from 'stepup-engine';
import { createChartInput, machines } from 'stepup-engine/machines';
import { setup } from 'xstate';

/** A checkout that confirms with level 3. Adapters stay out of its context, where an inspector would see them. */
export const createCheckoutMachine = (notification: Notification, adapters: Adapters) =>
  setup({
    types: { events: {} as { type: 'pay' } },
    actors: { stepUp: machines[3] },
  }).createMachine({
    id: 'checkout',
    initial: 'reviewing',
    states: {
      reviewing: { on: { pay: 'confirming' } },
      // Only the child's result leaves this state. Stopping the child from outside would lose an answer that is
      // being sent.
      confirming: {
        invoke: {
          id: 'stepUp',
          src: 'stepUp',
          input: () => createChartInput({ notification, action: 'YES', adapters }),
          onDone: [
            { guard: ({ event }) => event.output.status === 'submitted', target: 'paid' },
            { guard: ({ event }) => event.output.status === 'unconfirmed', target: 'askTheBank' },
            { target: 'reviewing' },
          ],
        },
      },
      paid: { type: 'final' },
      askTheBank: { type: 'final' },
    },
  });
