import { assertEvent, setup } from 'xstate';
import { checkAnswer, submitAnswer, verifyPassword } from './parts/actors.js';
import {
  actions,
  canRetry,
  countAttempt,
  createContextFactory,
  delays,
  guards,
  output,
  passed,
  updateContext,
} from './parts/guards-and-actions.js';
import {
  adapterFailed,
  checkAnswerFirst,
  interruptions,
  onUpdateNotification,
  refused,
  submitting,
  tapped,
  timedOut,
  unlessItCannotStart,
} from './parts/shared-states.js';
import type { ChartTypes } from './parts/types.js';

export const level1 = setup({
  types: {} as ChartTypes,
  actors: { verifyPassword, submitAnswer, checkAnswer },
  guards: {
    ...guards,
    passwordAccepted: passed,
    canRetryPassword: canRetry,
  },
  actions: {
    ...actions,
    countAttempt: updateContext(countAttempt),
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
    updateNotification: { ...tapped, on: { start: [...unlessItCannotStart, { target: 'passwordPrompt' }] } },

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
          { ...checkAnswerFirst, actions: 'countAttempt' },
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
