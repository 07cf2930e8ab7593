import { assertEvent, setup } from 'xstate';
import { verifyPassword } from '../../machines/parts/actors.js';
import { canRetry, passed } from '../../machines/parts/guards-and-actions.js';
import {
  createStepActions,
  createStepContext,
  delays,
  endings,
  exhausted,
  hasNoAttemptsLeft,
  output,
  refused,
  type StepTypes,
  timedOut,
} from './parts.js';

export const passwordChart = setup({
  types: {} as StepTypes,
  actors: { verifyPassword },
  guards: { hasNoAttemptsLeft, passwordAccepted: passed, canRetryPassword: canRetry },
  actions: createStepActions(),
  delays,
}).createMachine({
  id: 'password',
  description: 'The password, asked again while attempts remain',
  context: createStepContext,
  output,
  initial: 'passwordPrompt',
  states: {
    passwordPrompt: {
      description: 'Waits for the person to type',
      meta: { callback: 'getPassword' },
      always: exhausted,
      on: { setPassword: 'verifyingPassword' },
    },

    verifyingPassword: {
      description: 'The password adapter checks it',
      meta: { call: 'setPassword' },
      tags: 'guessSent',
      invoke: {
        id: 'verify',
        src: 'verifyPassword',
        input: ({ context, event }) => {
          assertEvent(event, 'setPassword');
          return { gateway: context.gateway, password: event.password };
        },
        onDone: [
          { guard: 'passwordAccepted', target: 'passed' },
          { guard: 'canRetryPassword', target: 'passwordPrompt', actions: 'countAttempt' },
          { ...refused, actions: ['countAttempt', 'failAsRefused'] },
        ],
        onError: 'failed',
      },
      after: { networkTimeout: timedOut },
    },

    ...endings,
  },
});
