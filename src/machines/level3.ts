import { setup } from 'xstate';
import { authenticateOnDevice, checkAnswer, submitAnswer, withGateway } from './parts/actors.js';
import {
  actions,
  backedOut,
  createContextFactory,
  delays,
  guards,
  noFallback,
  output,
  passed,
} from './parts/guards-and-actions.js';
import {
  checkAnswerFirst,
  interruptions,
  onUpdateNotification,
  refused,
  submitting,
  tapped,
  unlessItCannotStart,
} from './parts/shared-states.js';
import type { ChartTypes } from './parts/types.js';

export const level3 = setup({
  types: {} as ChartTypes,
  actors: { authenticateOnDevice, submitAnswer, checkAnswer },
  guards: { ...guards, deviceVerified: passed, backedOut, noFallback },
  actions,
  delays,
}).createMachine({
  id: 'level3',
  description: 'Local device authentication, with no fallback',
  context: createContextFactory(3),
  output,
  entry: 'closeGatewayAtEnd',
  on: interruptions,
  initial: 'updateNotification',
  states: {
    updateNotification: {
      ...tapped,
      on: { start: [...unlessItCannotStart, { target: 'deviceAuthentication' }] },
    },

    deviceAuthentication: {
      description: 'Face, fingerprint or screen lock',
      invoke: {
        id: 'authenticate',
        src: 'authenticateOnDevice',
        input: withGateway,
        onDone: [
          { guard: 'deviceVerified', target: 'submitting' },
          { guard: 'backedOut', ...refused },
          checkAnswerFirst,
          { guard: 'noFallback', ...refused, target: 'blocked' },
        ],
        onError: [checkAnswerFirst, { target: 'blocked', actions: 'endAsAdapterError' }],
      },
      after: { promptTimeout: [checkAnswerFirst, { target: 'blocked', actions: 'endAsTimeout' }] },
    },

    blocked: {
      type: 'final',
      description: 'No other authenticator, no retry: the notification stays pending',
      meta: { callback: 'onUpdateNotification' },
    },

    submitting,
    onUpdateNotification,
  },
});
