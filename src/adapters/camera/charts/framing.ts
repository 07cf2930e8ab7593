import { assign, setup } from 'xstate';
import type { Reply } from '../exchange.js';
import { type Ending, isGuided, measureTimeLeft, readReply, type WithTools } from './parts.js';
import { request } from './request.js';

/** This keeps hints within the verifier's rate limit. */
const hintIntervalMs = 500;
/** Every turn is measured from the last good frame, so the person must have stopped moving by then. */
const goodFramesInARow = 3;
const minFramingMs = 30_000;
/** On a slower connection the verifier would get too few frames, even with its longest time limit for a movement. */
const maxRoundTripMs = 6000;

export interface FramingInput extends WithTools {
  readonly name: 'hint' | 'enrolmentHint';
  readonly steps: number;
}

export interface FramingContext extends FramingInput {
  readonly giveUpAt: number;
  readonly askedAt: number;
  readonly goodFrames: number;
  readonly reply?: Reply;
}

const isOverdue = ({ reply, giveUpAt }: FramingContext) => reply !== undefined && reply.endedAt >= giveUpAt;

export const framing = setup({
  types: {} as { input: FramingInput; context: FramingContext; output: Ending },
  actors: { request },
  guards: {
    isGuided,
    hasHintWhenOverdue: ({ context }) => context.reply?.hasHint === true && isOverdue(context),
    isOverdue: ({ context }) => isOverdue(context),
    needsMoreGoodFrames: ({ context }) => context.goodFrames < goodFramesInARow,
    noMovementsFollow: ({ context }) => context.steps === 0,
    isLinkTooSlow: ({ context }) => (context.reply?.tookMs ?? 0) > maxRoundTripMs,
    hasBaseline: ({ context }) => context.reply?.hasBaseline === true,
  },
  actions: {
    noteTime: assign({ askedAt: ({ context }) => context.tools.gateway.now() }),
    countGoodFrames: assign((args) => {
      const reply = readReply(args);
      return { reply, goodFrames: reply.hasHint ? 0 : args.context.goodFrames + 1 };
    }),
    showHint: ({ context }) => context.tools.gateway.showGuidance(),
    refuseAsOutOfView: ({ context }) => context.tools.gateway.refuseAsOutOfView(),
    refuseAsTooSlow: ({ context }) => context.tools.gateway.refuseAsTooSlow(),
  },
  delays: { hintInterval: ({ context }) => measureTimeLeft(context.tools, context.askedAt, hintIntervalMs) },
}).createMachine({
  id: 'captureFraming',
  description: 'Shows hints until the face is well in view. No attempt is counted here',
  context: ({ input }) => ({
    ...input,
    giveUpAt: input.tools.gateway.now() + Math.max(minFramingMs, 10 * input.tools.stepMs),
    askedAt: 0,
    goodFrames: 0,
  }),
  output: readReply,
  initial: 'askingForHint',
  states: {
    askingForHint: {
      description: 'The verifier says what is wrong with a frame',
      entry: 'noteTime',
      invoke: {
        id: 'hint',
        src: 'request',
        input: ({ context: { tools, name } }) => ({ tools, name, needsFrame: true }),
        onDone: [
          { guard: 'isGuided', target: 'judging', actions: ['countGoodFrames', 'showHint'] },
          { target: 'noHints' },
        ],
      },
    },

    judging: {
      description: 'Waits for three good frames in a row',
      always: [
        { guard: 'hasHintWhenOverdue', target: 'outOfView' },
        { guard: 'needsMoreGoodFrames', target: 'pausing' },
        { guard: 'noMovementsFollow', target: 'framed' },
        { target: 'checkingLink' },
      ],
    },

    checkingLink: {
      description:
        'Movements need a usable link and a baseline. A request that was delivered twice gets no baseline',
      always: [
        { guard: 'isLinkTooSlow', target: 'tooSlow' },
        { guard: 'hasBaseline', target: 'framed' },
        { guard: 'isOverdue', target: 'tooSlow' },
        { target: 'pausing' },
      ],
    },

    pausing: { description: 'Keeps to two frames a second', after: { hintInterval: 'askingForHint' } },

    framed: {
      description: 'The face is in view',
      type: 'final',
      output: { outcome: 'accepted', isGuided: true },
    },
    noHints: {
      description: 'The verifier cannot guide, has refused, or gave no verdict',
      type: 'final',
      output: readReply,
    },
    outOfView: {
      description: 'The face did not come into view in time',
      type: 'final',
      entry: 'refuseAsOutOfView',
      output: { outcome: 'refused' },
    },
    tooSlow: {
      description: 'The link could not carry a movement',
      type: 'final',
      entry: 'refuseAsTooSlow',
      output: { outcome: 'failed' },
    },
  },
});
