import { assertEvent, setup } from 'xstate';
import { submitAnswer, verifyPassword } from './parts/actors.js';
import {
  actions,
  createContextFactory,
  delays,
  getRefusal,
  guards,
  output,
  passed,
  updateContext,
} from './parts/guards-and-actions.js';
import {
  adapterFailed,
  interruptions,
  onUpdateNotification,
  refused,
  submitting,
  tapped,
  timedOut,
  unlessItCannotStart,
} from './parts/shared-states.js';
import type { ChartArgs, ChartTypes } from './parts/types.js';

/** Uses the adapter's count if it gives one. Otherwise a wrong password costs one attempt. */
function countAttemptsLeft(args: ChartArgs): number {
  const { reason, attemptsLeft } = getRefusal(args);
  if (reason === 'attempts-exhausted') return 0;
  return Math.floor(attemptsLeft ?? args.context.attemptsLeft - (reason === 'wrong-password' ? 1 : 0));
}

export const level1 = setup({
  types: {} as ChartTypes,
  actors: { verifyPassword, submitAnswer },
  guards: {
    ...guards,
    passwordAccepted: passed,
    canRetryPassword: (args: ChartArgs) =>
      getRefusal(args).reason === 'wrong-password' && countAttemptsLeft(args) > 0,
  },
  actions: {
    ...actions,
    countAttempt: updateContext((args) => ({ attemptsLeft: countAttemptsLeft(args), retry: true })),
    spendAttempt: updateContext(({ context }) => ({ attemptsLeft: context.attemptsLeft - 1 })),
  },
  delays,
}).createMachine({
  id: 'level1',
  description: 'The password, asked again while attempts remain',
  context: createContextFactory(1),
  output,
  entry: 'closeGatewayAtEnd',
  on: interruptions,
  initial: 'updateNotification',
  states: {
    updateNotification: { ...tapped, on: { start: [unlessItCannotStart, { target: 'passwordPrompt' }] } },

    passwordPrompt: {
      description: 'Waits for the person to type',
      meta: { callback: 'getPassword' },
      on: { setPassword: 'verifyingPassword' },
      after: { promptTimeout: timedOut },
    },

    verifyingPassword: {
      description: 'The password adapter checks it',
      meta: { call: 'setPassword' },
      invoke: {
        id: 'verify',
        src: 'verifyPassword',
        input: ({ context, event }) => {
          assertEvent(event, 'setPassword');
          return { gateway: context.gateway, password: event.password };
        },
        onDone: [
          { guard: 'passwordAccepted', target: 'submitting' },
          { guard: 'canRetryPassword', target: 'passwordPrompt', actions: 'countAttempt' },
          { ...refused, actions: ['countAttempt', 'endAsRefused'] },
        ],
        onError: adapterFailed,
      },
      // The password has been sent, so it counts. Otherwise cancelling each slow check would give unlimited guesses.
      on: { cancel: { target: 'onUpdateNotification', actions: ['spendAttempt', 'endAsCancelled'] } },
      after: { networkTimeout: timedOut },
    },

    submitting,
    onUpdateNotification,
  },
});
