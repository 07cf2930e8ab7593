import { setup } from 'xstate';
import { captureSelfie, validateSelfie, withCamera, withGateway } from '../../machines/parts/actors.js';
import { confirmed, passed } from '../../machines/parts/guards-and-actions.js';
import {
  createStepActions,
  createStepContext,
  delays,
  endings,
  output,
  refused,
  type StepTypes,
  timedOut,
} from './parts.js';

export const selfieChart = setup({
  types: {} as StepTypes,
  actors: { captureSelfie, validateSelfie },
  guards: { confirmed, selfieTaken: passed, liveAndMatching: passed },
  actions: createStepActions(),
  delays,
}).createMachine({
  id: 'selfie',
  description: 'A selfie that the server checks',
  context: createStepContext,
  output,
  initial: 'selfieConfirmation',
  states: {
    selfieConfirmation: {
      description: 'Asks for consent; the camera is still off',
      meta: { callback: 'getIDVSelfieProcessStartConfirmation' },
      on: {
        setIDVSelfieProcessStartConfirmation: [
          { guard: 'confirmed', target: 'selfieCapture' },
          { target: 'failed', actions: 'failAsDeclined' },
        ],
      },
    },

    selfieCapture: {
      description: 'The person gives a selfie',
      meta: { call: 'setIDVSelfieProcessStartConfirmation' },
      invoke: {
        id: 'capture',
        src: 'captureSelfie',
        input: withCamera,
        onDone: [{ guard: 'selfieTaken', target: 'liveness' }, refused],
        onError: 'failed',
      },
    },

    liveness: {
      description: 'The server tests liveness and identity',
      invoke: {
        id: 'validate',
        src: 'validateSelfie',
        input: withGateway,
        onDone: [{ guard: 'liveAndMatching', target: 'passed' }, refused],
        onError: 'failed',
      },
      after: { networkTimeout: timedOut },
    },

    ...endings,
  },
});
