import { assign, setup } from 'xstate';
import { buildEnrolmentPoses } from '../poses.js';
import { jpegQuality } from '../source.js';
import { framing } from './framing.js';
import {
  type CameraEvent,
  canGuide,
  isAccepted,
  isGuided,
  openCamera,
  sendOnce,
  type WithTools,
  warmUp,
  withTools,
} from './parts.js';
import { routine } from './routine.js';

export const enrolment = setup({
  types: {} as { input: WithTools; context: WithTools & { readonly isFramed: boolean }; events: CameraEvent },
  actors: { openCamera, warmUp, framing, routine, sendOnce },
  guards: { canGuide, isGuided, isAccepted },
  actions: {
    noteFramed: assign({ isFramed: true }),
    closeCamera: ({ context }) => void context.tools.viewfinder.close(),
  },
}).createMachine({
  id: 'faceEnrolment',
  description: 'Takes the frames that every later selfie is matched against',
  context: ({ input }) => ({ ...input, isFramed: false }),
  on: { cameraFailed: '.ended' },
  initial: 'opening',
  states: {
    opening: {
      description: 'Waits for permission and for the camera',
      invoke: {
        id: 'open',
        src: 'openCamera',
        input: withTools({ steps: 0 }),
        onDone: [{ guard: 'canGuide', target: 'warmingUp' }, { target: 'waitingForLight' }],
      },
    },

    warmingUp: {
      description: 'Waits for a picture. A hint will say if it is too dark',
      invoke: { id: 'warmUp', src: 'warmUp', input: withTools({ needsLight: false }), onDone: 'framing' },
    },

    framing: {
      description: 'The person brings their face into view',
      invoke: {
        id: 'framing',
        src: 'framing',
        input: withTools({ name: 'enrolmentHint', steps: 0 }),
        onDone: [
          { guard: 'isGuided', target: 'posing', actions: 'noteFramed' },
          { guard: 'isAccepted', target: 'waitingForLight' },
          { target: 'ended' },
        ],
      },
    },

    waitingForLight: {
      description: 'There are no hints, so it waits for a bright picture',
      invoke: { id: 'warmUp', src: 'warmUp', input: withTools({ needsLight: true }), onDone: 'posing' },
    },

    posing: {
      description: 'Takes three frames at full quality, even on a slow link',
      invoke: {
        id: 'routine',
        src: 'routine',
        input: ({ context: { tools, isFramed } }) => ({
          tools,
          poses: buildEnrolmentPoses(isFramed),
          quality: jpegQuality,
        }),
        onDone: 'uploading',
      },
    },

    uploading: {
      description: 'The verifier stores the face; the camera is off',
      entry: 'closeCamera',
      invoke: { id: 'enrolFace', src: 'sendOnce', input: withTools({ name: 'enrolFace' }), onDone: 'ended' },
    },

    ended: { description: 'There is a verdict, or the camera or the link failed', type: 'final' },
  },
});
