import { setup } from 'xstate';
import {
  captureSelfie,
  checkAnswer,
  submitAnswer,
  validateSelfie,
  withCamera,
  withGateway,
} from './parts/actors.js';
import {
  actions,
  confirmed,
  createContextFactory,
  delays,
  endWith,
  guards,
  noFallback,
  output,
  passed,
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

export const level4 = setup({
  types: {} as ChartTypes,
  actors: { captureSelfie, validateSelfie, submitAnswer, checkAnswer },
  guards: {
    ...guards,
    confirmed,
    selfieTaken: passed,
    liveAndMatching: passed,
    noFallback,
  },
  actions: { ...actions, endAsDeclined: endWith({ status: 'cancelled', reason: 'selfie-declined' }) },
  delays,
}).createMachine({
  id: 'level4',
  description: 'A selfie that the server checks, with no fallback',
  context: createContextFactory(4),
  output,
  entry: 'closeGatewayAtEnd',
  on: interruptions,
  initial: 'updateNotification',
  states: {
    updateNotification: {
      ...tapped,
      on: { start: [...unlessItCannotStart, { target: 'selfieConfirmation' }] },
    },

    selfieConfirmation: {
      description: 'Asks for consent; the camera is still off',
      meta: { callback: 'getIDVSelfieProcessStartConfirmation' },
      on: {
        setIDVSelfieProcessStartConfirmation: [
          { guard: 'confirmed', target: 'selfieCapture' },
          { target: 'onUpdateNotification', actions: 'endAsDeclined' },
        ],
      },
      after: { promptTimeout: timedOut },
    },

    selfieCapture: {
      description: 'The person gives a selfie',
      meta: { call: 'setIDVSelfieProcessStartConfirmation' },
      invoke: {
        id: 'capture',
        src: 'captureSelfie',
        input: withCamera,
        onDone: [
          { guard: 'selfieTaken', target: 'liveness' },
          checkAnswerFirst,
          { guard: 'noFallback', ...refused },
        ],
        onError: adapterFailed,
      },
      after: { promptTimeout: timedOut },
    },

    liveness: {
      description: 'The server tests liveness and identity',
      invoke: {
        id: 'validate',
        src: 'validateSelfie',
        input: withGateway,
        onDone: [
          { guard: 'liveAndMatching', target: 'submitting' },
          checkAnswerFirst,
          { guard: 'noFallback', ...refused },
        ],
        onError: adapterFailed,
      },
      after: { networkTimeout: timedOut },
    },

    submitting,
    onUpdateNotification,
  },
});
