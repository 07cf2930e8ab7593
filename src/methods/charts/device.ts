import { setup } from 'xstate';
import { authenticateOnDevice, withGateway } from '../../machines/parts/actors.js';
import { passed } from '../../machines/parts/guards-and-actions.js';
import { createStepActions, createStepContext, endings, output, refused, type StepTypes } from './parts.js';

export const deviceChart = setup({
  types: {} as StepTypes,
  actors: { authenticateOnDevice },
  guards: { deviceVerified: passed },
  actions: createStepActions(),
}).createMachine({
  id: 'device',
  description: 'Local device authentication',
  context: createStepContext,
  output,
  initial: 'deviceAuthentication',
  states: {
    deviceAuthentication: {
      description: 'Face, fingerprint or screen lock',
      invoke: {
        id: 'authenticate',
        src: 'authenticateOnDevice',
        input: withGateway,
        onDone: [{ guard: 'deviceVerified', target: 'passed' }, refused],
        onError: 'failed',
      },
    },

    ...endings,
  },
});
