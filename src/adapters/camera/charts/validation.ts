import { setup } from 'xstate';
import { sendOnce, type WithTools, withTools } from './parts.js';
import { request } from './request.js';

interface Input extends WithTools {
  readonly wasGuided: boolean;
}

export const validation = setup({
  types: {} as { input: Input; context: Input },
  actors: { request, sendOnce },
  guards: { wasGuided: ({ context }) => context.wasGuided },
}).createMachine({
  id: 'selfieValidation',
  description: 'Exchanges a selfie for a proof; the camera is off',
  context: ({ input }) => input,
  initial: 'choosing',
  states: {
    choosing: {
      description: 'Looks at how the selfie was taken',
      always: [{ guard: 'wasGuided', target: 'sendingDigest' }, { target: 'uploadingFrames' }],
    },

    sendingDigest: {
      description: 'The verifier has already seen the frames, so the request is small and safe to repeat',
      invoke: {
        id: 'guidedProof',
        src: 'request',
        input: withTools({ name: 'guidedProof', needsFrame: false }),
        onDone: 'ended',
      },
    },

    uploadingFrames: {
      description: 'This is not retried: the upload is large, and its challenge can be used only once',
      invoke: {
        id: 'timedProof',
        src: 'sendOnce',
        input: withTools({ name: 'timedProof' }),
        onDone: 'ended',
      },
    },

    ended: { description: 'There is a verdict, or the link failed', type: 'final' },
  },
});
