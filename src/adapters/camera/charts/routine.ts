import { assign, setup } from 'xstate';
import type { Pose } from '../poses.js';
import { takeFrame, type WithTools } from './parts.js';

export interface RoutineInput extends WithTools {
  /** The poses that are left, the current one first. */
  readonly poses: readonly Pose[];
  readonly quality: number;
}

const readPose = ({ poses }: RoutineInput) => poses[0] as Pose;

export const routine = setup({
  types: {} as { input: RoutineInput; context: RoutineInput },
  actors: { takeFrame },
  guards: {
    takesFrame: ({ context }) => readPose(context).takesFrame,
    hasMorePoses: ({ context }) => context.poses.length > 1,
  },
  actions: {
    showPose: ({ context }) => context.tools.gateway.showPose(readPose(context)),
    nextPose: assign({ poses: ({ context }) => context.poses.slice(1) }),
  },
  delays: { poseTime: ({ context }) => readPose(context).wait * context.tools.stepMs },
}).createMachine({
  id: 'captureRoutine',
  description: 'Shows each pose for a fixed time, and keeps the frames for one upload',
  context: ({ input }) => input,
  initial: 'holdingPose',
  states: {
    holdingPose: {
      description: 'The person follows an instruction, or turns back',
      entry: 'showPose',
      after: { poseTime: [{ guard: 'takesFrame', target: 'takingFrame' }, { target: 'advancing' }] },
    },

    takingFrame: {
      description: 'The camera takes a frame of this pose',
      invoke: {
        id: 'takeFrame',
        src: 'takeFrame',
        input: ({ context }) => ({
          tools: context.tools,
          quality: context.quality,
          step: readPose(context).step,
        }),
        onDone: 'advancing',
      },
    },

    advancing: {
      description: 'Moves on to the next pose',
      always: [{ guard: 'hasMorePoses', target: 'holdingPose', actions: 'nextPose' }, { target: 'ended' }],
    },

    ended: { description: 'Every frame has been taken', type: 'final' },
  },
});
