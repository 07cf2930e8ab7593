import { assign, setup } from 'xstate';
import { type Ending, isAccepted, measureTimeLeft, readReply, type WithTools, withTools } from './parts.js';
import { request } from './request.js';

const frameIntervalMs = 100;
/** The part of `stepMs` that a person needs to read an instruction and turn. */
const reactionShare = 0.4;

const followReply = [
  { guard: 'hasEnded', target: 'ended' },
  { guard: 'isNewOnSlowLink', target: 'lettingPersonReact', actions: 'showInstruction' },
  { target: 'pausing', actions: 'showInstruction' },
] as const;

export const movements = setup({
  types: {} as { input: WithTools; context: WithTools & { readonly sentAt: number }; output: Ending },
  actors: { request },
  guards: {
    hasEnded: (args) => !isAccepted(args) || readReply(args).isDone === true,
    isNewOnSlowLink: (args) => readReply(args).isNewInstruction === true && readReply(args).isLinkSlow,
  },
  actions: {
    noteTime: assign({ sentAt: ({ context }) => context.tools.gateway.now() }),
    showInstruction: ({ context }) => context.tools.gateway.showGuidance(),
  },
  delays: {
    reactionTime: ({ context }) => reactionShare * context.tools.stepMs,
    frameInterval: ({ context }) => measureTimeLeft(context.tools, context.sentAt, frameIntervalMs),
  },
}).createMachine({
  id: 'captureMovements',
  description:
    'Shows each instruction as the verifier reveals it, and sends frames until it has seen them all',
  context: ({ input }) => ({ ...input, sentAt: 0 }),
  output: readReply,
  initial: 'revealing',
  states: {
    revealing: {
      description: 'Asks for the first movement, which counts an attempt',
      invoke: {
        id: 'firstStep',
        src: 'request',
        input: withTools({ name: 'firstStep', needsFrame: false }),
        onDone: followReply,
      },
      exit: 'noteTime',
    },

    lettingPersonReact: {
      description: 'A slow link carries few frames, so none is spent before the person has turned',
      after: { reactionTime: 'pausing' },
    },

    pausing: { description: 'Keeps to ten frames a second', after: { frameInterval: 'sendingFrame' } },

    sendingFrame: {
      description: 'The verifier looks for the movement in a frame',
      entry: 'noteTime',
      invoke: {
        id: 'step',
        src: 'request',
        input: withTools({ name: 'step', needsFrame: true }),
        onDone: followReply,
      },
    },

    ended: {
      description: 'The verifier has seen every movement, has refused, or gave no verdict',
      type: 'final',
      output: readReply,
    },
  },
});
