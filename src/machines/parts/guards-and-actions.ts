import { type AnyActorRef, assign, sendTo } from 'xstate';
import type { AuthLevel } from '../../protocol/levels.js';
import { type AttemptResult, isCancelReason, type Outcome } from '../../protocol/outcome.js';
import { type ChartRefusal, mayMeanAlreadyRecorded, refusalToResult } from './reply.js';
import type { AnyEvent, ChartArgs, ChartContext, ChartInput } from './types.js';

// The guards, actions and delays that all five charts name.

/** The pause before the second send, and before the third and last. */
const backOffsMs = [500, 1500];

export const updateContext = (change: (args: ChartArgs) => Partial<ChartContext>) =>
  assign<ChartContext, AnyEvent, undefined, AnyEvent, never>(change);

export const endWith = (ending: AttemptResult) => updateContext(() => ({ ending }));

export const passed = ({ event }: ChartArgs) => 'output' in event && event.output.ok === true;

/** Any result other than a pass ends the attempt, with no other authenticator and no retry. */
export const noFallback = (args: ChartArgs) => !passed(args);

export const getRefusal = ({ event }: ChartArgs): ChartRefusal =>
  'output' in event && !event.output.ok ? event.output : { ok: false, reason: 'adapter-error' };

export const backedOut = (args: ChartArgs) => isCancelReason(getRefusal(args).reason);

export const guards = {
  cannotStart: ({ context }: ChartArgs) => context.obstacle !== undefined,
  recorded: passed,
  canResend: ({ context }: ChartArgs) => context.sends <= backOffsMs.length,
  mayBeOurOwnAnswer: (args: ChartArgs) =>
    args.context.sends > 1 && mayMeanAlreadyRecorded(getRefusal(args).reason),
};

export const actions = {
  /** A `start` event is used instead of `always`, so that observers see the chart's initial state. */
  start: sendTo<ChartContext, AnyEvent, undefined, AnyActorRef, AnyEvent>(({ self }) => self, {
    type: 'start',
  }),
  /** This subscribes instead of using an exit action, which would not run on `stop()` or after an error. */
  closeGatewayAtEnd: ({ context, self }: ChartArgs & { self: AnyActorRef }) => {
    const close = () => context.gateway.close();
    self.subscribe({ complete: close, error: close });
  },
  countSend: updateContext(({ context }) => ({ sends: context.sends + 1 })),
  endAtObstacle: updateContext(({ context }) => ({
    ending: context.obstacle ? refusalToResult(context.obstacle) : context.ending,
  })),
  endAsRefused: updateContext((args) => ({ ending: refusalToResult(getRefusal(args)) })),
  endAsSubmitted: endWith({ status: 'submitted' }),
  endAsUnconfirmed: endWith({ status: 'unconfirmed' }),
  endAsCancelled: endWith({ status: 'cancelled', reason: 'user-cancelled' }),
  endAsDisposed: endWith({ status: 'cancelled', reason: 'disposed' }),
  endAsExpired: updateContext(({ event }) => ({
    ending: refusalToResult(('refusal' in event && event.refusal) || { ok: false, reason: 'expired' }),
  })),
  endAsTimeout: endWith({ status: 'failed', reason: 'timeout' }),
  endAsAdapterError: endWith({ status: 'failed', reason: 'adapter-error' }),
};

export const delays = {
  promptTimeout: ({ context }: ChartArgs) => context.timeouts.prompt,
  networkTimeout: ({ context }: ChartArgs) => context.timeouts.network,
  backOff: ({ context }: ChartArgs) => backOffsMs[context.sends - 1] ?? 0,
};

/** A chart refuses an action of another level, so that a parent cannot pick a weaker chart by mistake. */
export const createContextFactory =
  (level: AuthLevel) =>
  ({ input }: { input: ChartInput }): ChartContext => ({
    retry: false,
    sends: 0,
    ending: { status: 'failed', reason: 'adapter-error' },
    ...input,
    obstacle: input.authlevel === level ? input.obstacle : { ok: false, reason: 'unsupported' },
  });

export function buildOutcome(
  { notificationId, action, authlevel }: ChartInput,
  ending: AttemptResult,
): Outcome {
  return Object.freeze({ notificationId, action, authlevel, ...ending });
}

export const output = ({ context }: { context: ChartContext }) => buildOutcome(context, context.ending);
