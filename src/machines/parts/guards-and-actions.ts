import { type AnyActorRef, assign, sendTo } from 'xstate';
import type { AuthLevel } from '../../protocol/levels.js';
import { type Ending, isCancelReason, type Outcome } from '../../protocol/outcome.js';
import { endingOf, mayHideOwnAnswer, type Refused } from './reply.js';
import type { AnyEvent, ChartContext, ChartInput, Step } from './types.js';

// The guards, actions and delays that all five charts name.

/** The pause before the second send, and before the third and last. */
const backOffs = [500, 1500];

export const update = (change: (step: Step) => Partial<ChartContext>) =>
  assign<ChartContext, AnyEvent, undefined, AnyEvent, never>(change);

export const end = (ending: Ending) => update(() => ({ ending }));

export const passed = ({ event }: Step) => 'output' in event && event.output.ok === true;

/** Whatever is not a pass ends the attempt: no other authenticator, and no retry. */
export const noFallback = (step: Step) => !passed(step);

export const refusalIn = ({ event }: Step): Refused =>
  'output' in event && !event.output.ok ? event.output : { ok: false, reason: 'adapter-error' };

export const backedOut = (step: Step) => isCancelReason(refusalIn(step).reason);

export const guards = {
  cannotStart: ({ context }: Step) => context.obstacle !== undefined,
  recorded: passed,
  canResend: ({ context }: Step) => context.sends <= backOffs.length,
  mayBeOurOwnAnswer: (step: Step) => step.context.sends > 1 && mayHideOwnAnswer(refusalIn(step).reason),
};

export const actions = {
  /** An event, where `always` would do, so that observers see the state that a chart starts in. */
  start: sendTo<ChartContext, AnyEvent, undefined, AnyActorRef, AnyEvent>(({ self }) => self, {
    type: 'start',
  }),
  /** Exit actions do not run on `stop()` or after an error; an observer hears of all three endings. */
  closeGatewayAtEnd: ({ context, self }: Step & { self: AnyActorRef }) => {
    const close = () => context.gateway.close();
    self.subscribe({ complete: close, error: close });
  },
  countSend: update(({ context }) => ({ sends: context.sends + 1 })),
  endAtObstacle: update(({ context }) => ({
    ending: context.obstacle ? endingOf(context.obstacle) : context.ending,
  })),
  endAsRefused: update((step) => ({ ending: endingOf(refusalIn(step)) })),
  endAsSubmitted: end({ status: 'submitted' }),
  endAsUnconfirmed: end({ status: 'unconfirmed' }),
  endAsCancelled: end({ status: 'cancelled', reason: 'user-cancelled' }),
  endAsDisposed: end({ status: 'cancelled', reason: 'disposed' }),
  endAsExpired: update(({ event }) => ({
    ending: endingOf(('refusal' in event && event.refusal) || { ok: false, reason: 'expired' }),
  })),
  endAsTimeout: end({ status: 'failed', reason: 'timeout' }),
  endAsAdapterError: end({ status: 'failed', reason: 'adapter-error' }),
};

export const delays = {
  promptTimeout: ({ context }: Step) => context.timeouts.prompt,
  networkTimeout: ({ context }: Step) => context.timeouts.network,
  backOff: ({ context }: Step) => backOffs[context.sends - 1] ?? 0,
};

/** A chart refuses an action of another level, so that a parent cannot pick a weaker chart by mistake. */
export const contextFor =
  (level: AuthLevel) =>
  ({ input }: { input: ChartInput }): ChartContext => ({
    retry: false,
    sends: 0,
    ending: { status: 'failed', reason: 'adapter-error' },
    ...input,
    obstacle: input.authlevel === level ? input.obstacle : { ok: false, reason: 'unsupported' },
  });

export function outcomeOf({ notificationId, action, authlevel }: ChartInput, ending: Ending): Outcome {
  return Object.freeze({ notificationId, action, authlevel, ...ending });
}

export const output = ({ context }: { context: ChartContext }) => outcomeOf(context, context.ending);
