import { assign, setup } from 'xstate';
import type { RequestName } from '../capture-gateway.js';
import type { Reply } from '../exchange.js';
import { readReply, sendOnce, takeFrame, type WithTools } from './parts.js';

/** The timeout of each try. The first is short, because waiting for a lost reply uses up the step's time. */
const timeoutsMs = [4000, 8000, 16_000, 25_000, 25_000];
const retryDelayMs = 500;
/** A frame that has had no reply for this long is not retried. */
const maxSilenceMs = 15_000;

export interface RequestInput extends WithTools {
  readonly name: RequestName;
  readonly needsFrame: boolean;
}

export const request = setup({
  types: {} as { input: RequestInput; context: RequestInput & { readonly retries: number }; output: Reply },
  actors: { takeFrame, sendOnce },
  guards: {
    needsFrame: ({ context }) => context.needsFrame,
    frameWentUnanswered: (args) => {
      const { failure, tookMs } = readReply(args);
      return args.context.needsFrame && failure === 'no-reply' && tookMs >= maxSilenceMs;
    },
    mayRetry: (args) => {
      const { failure } = readReply(args);
      return (
        (failure === 'no-reply' || failure === 'unavailable') && args.context.retries < timeoutsMs.length - 1
      );
    },
  },
  actions: {
    countRetry: assign({ retries: ({ context }) => context.retries + 1 }),
    abortRequest: ({ context }) => context.tools.gateway.abortRequest(),
    refuseAsTooSlow: ({ context }) => context.tools.gateway.refuseAsTooSlow(),
  },
  delays: {
    replyTimeout: ({ context: { retries, tools } }) =>
      Math.max(timeoutsMs[retries] ?? 0, Math.min(2 * tools.link.roundTripMs, maxSilenceMs)),
    backOff: ({ context }) => context.retries * retryDelayMs,
  },
}).createMachine({
  id: 'captureRequest',
  description: 'One request that is safe to repeat, sent until the verifier gives a verdict',
  context: ({ input }) => ({ ...input, retries: 0 }),
  output: readReply,
  initial: 'preparing',
  states: {
    preparing: {
      description: 'Decides whether this try carries a frame',
      always: [{ guard: 'needsFrame', target: 'takingFrame' }, { target: 'sending' }],
    },

    takingFrame: {
      description: 'Each try takes a new frame, before its timeout starts',
      invoke: {
        id: 'takeFrame',
        src: 'takeFrame',
        input: ({ context: { tools } }) => ({ tools, quality: tools.link.jpegQuality }),
        onDone: 'sending',
      },
    },

    sending: {
      description: 'One try is on its way',
      invoke: {
        id: 'send',
        src: 'sendOnce',
        input: ({ context: { tools, name } }) => ({ tools, name }),
        onDone: [
          { guard: 'frameWentUnanswered', target: 'ended', actions: 'refuseAsTooSlow' },
          { guard: 'mayRetry', target: 'backingOff', actions: 'countRetry' },
          { target: 'ended' },
        ],
      },
      initial: 'waiting',
      states: {
        waiting: { description: 'A slow link gets more time', after: { replyTimeout: 'aborting' } },
        aborting: { description: 'The client will report that no reply came', entry: 'abortRequest' },
      },
    },

    backingOff: {
      description: 'Waits after a lost reply, a server error or a rate limit',
      after: { backOff: 'preparing' },
    },

    ended: { description: 'Gives the last reply', type: 'final', output: readReply },
  },
});
