import { assign, setup } from 'xstate';
import { buildChallengePoses } from '../poses.js';
import { framing } from './framing.js';
import { movements } from './movements.js';
import {
  type CameraEvent,
  canGuide,
  isAccepted,
  isGuided,
  openCamera,
  readReply,
  sendOnce,
  type WithTools,
  warmUp,
  withTools,
} from './parts.js';
import { routine } from './routine.js';

/** How much of a challenge's lifetime must remain after the last frame, for the upload. */
const uploadReserveMs = 10_000;

interface Context extends WithTools {
  readonly steps: number;
  /** It is set once there is a timed challenge. */
  readonly expiresAt?: number | undefined;
}

const withSteps = ({ context: { tools, steps } }: { readonly context: Context }) => ({ tools, steps });

export const capture = setup({
  types: {} as { input: WithTools; context: Context; events: CameraEvent },
  actors: { sendOnce, openCamera, warmUp, framing, movements, routine },
  guards: {
    canGuide,
    isGuided,
    isAccepted,
    isRefused: (args) => readReply(args).outcome === 'refused',
    tapMayContinue: (args) => readReply(args).steps !== undefined,
    challengeHasEnoughTime: (args) => {
      const { tools, steps, expiresAt = -Infinity } = args.context;
      const routineMs = buildChallengePoses(steps).reduce((sum, { wait }) => sum + wait * tools.stepMs, 0);
      return readReply(args).endedAt + routineMs + uploadReserveMs <= expiresAt;
    },
  },
  actions: {
    noteChallenge: assign((args) => {
      const { steps = 0, expiresAt } = readReply(args);
      return { steps, expiresAt };
    }),
    keepTimedSelfie: ({ context }) => context.tools.gateway.keepTimedSelfie(),
    reportFault: ({ context }) => context.tools.gateway.reportFault(),
  },
}).createMachine({
  id: 'selfieCapture',
  description: 'Takes a selfie: guided by the verifier if it can, and otherwise timed',
  context: ({ input }) => ({ ...input, steps: 0 }),
  on: { cameraFailed: '.noSelfie' },
  initial: 'choosing',
  states: {
    choosing: {
      description: 'Looks at what the client can do',
      always: [{ guard: 'canGuide', target: 'starting' }, { target: 'timed' }],
    },

    starting: {
      description: 'Asks the verifier for a guided capture; the camera is still off',
      invoke: {
        id: 'start',
        src: 'sendOnce',
        input: withTools({ name: 'start' }),
        onDone: [
          { guard: 'isGuided', target: 'guided', actions: 'noteChallenge' },
          { guard: 'tapMayContinue', target: 'timed.opening', actions: 'noteChallenge' },
          { guard: 'isAccepted', target: 'timed' },
          { target: 'noSelfie' },
        ],
      },
    },

    guided: {
      description: 'The verifier judges each frame, and reveals one movement at a time',
      initial: 'opening',
      states: {
        opening: {
          description: 'Waits for permission and for the camera',
          invoke: { id: 'open', src: 'openCamera', input: withSteps, onDone: 'warmingUp' },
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
            input: (args) => ({ ...withSteps(args), name: 'hint' }),
            onDone: [{ guard: 'isAccepted', target: 'moving' }, { target: '#selfieCapture.noSelfie' }],
          },
        },
        moving: {
          description:
            'The person turns their head. If the camera or the link fails, they get the attempt back',
          invoke: {
            id: 'movements',
            src: 'movements',
            input: withTools({}),
            onDone: [
              { guard: 'isAccepted', target: '#selfieCapture.captured' },
              { guard: 'isRefused', target: '#selfieCapture.noSelfie' },
              { target: '#selfieCapture.noSelfie', actions: 'reportFault' },
            ],
          },
          on: { cameraFailed: { target: '#selfieCapture.noSelfie', actions: 'reportFault' } },
        },
      },
    },

    timed: {
      description: 'The verifier names every movement at once, and judges the frames afterwards',
      initial: 'askingEarly',
      states: {
        askingEarly: {
          description:
            'Only a challenge can tell whether this tap may continue, so it comes before the camera',
          invoke: {
            id: 'earlyChallenge',
            src: 'sendOnce',
            input: withTools({ name: 'challenge' }),
            onDone: [
              { guard: 'isAccepted', target: 'opening', actions: 'noteChallenge' },
              { target: '#selfieCapture.noSelfie' },
            ],
          },
        },
        opening: {
          description: 'Waits for permission and for the camera',
          invoke: { id: 'open', src: 'openCamera', input: withSteps, onDone: 'waitingForLight' },
        },
        waitingForLight: {
          description:
            "Waits for a bright picture. The permission prompt may have used up a challenge's time",
          invoke: {
            id: 'warmUp',
            src: 'warmUp',
            input: withTools({ needsLight: true }),
            onDone: [{ guard: 'challengeHasEnoughTime', target: 'posing' }, { target: 'asking' }],
          },
        },
        asking: {
          description: 'Each challenge counts toward a lock, so it is asked for once the camera works',
          invoke: {
            id: 'challenge',
            src: 'sendOnce',
            input: withTools({ name: 'challenge' }),
            onDone: [
              { guard: 'isAccepted', target: 'posing', actions: 'noteChallenge' },
              { target: '#selfieCapture.noSelfie' },
            ],
          },
        },
        posing: {
          description: 'The person turns their head',
          invoke: {
            id: 'routine',
            src: 'routine',
            input: ({ context: { tools, steps } }) => ({
              tools,
              poses: buildChallengePoses(steps),
              quality: tools.link.jpegQuality,
            }),
            onDone: { target: '#selfieCapture.captured', actions: 'keepTimedSelfie' },
          },
        },
      },
    },

    captured: { description: 'The selfie is ready to be validated', type: 'final' },
    noSelfie: { description: 'The verifier refused, or the camera or the link failed', type: 'final' },
  },
});
