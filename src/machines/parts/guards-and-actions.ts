import { type AnyActorRef, assign, sendTo } from 'xstate';
import type { AuthLevel } from '../../protocol/levels.js';
import { type AttemptResult, isCancelReason, type Outcome } from '../../protocol/outcome.js';
import { noLongerListed, noLongerPending, toRefusal } from './refusals.js';
import { type ChartRefusal, type ChartReply, mayMeanAlreadyRecorded, refusalToResult } from './reply.js';
import type { AnyEvent, ChartArgs, ChartContext, ChartInput } from './types.js';

// The guards, actions and delays that all five charts name.

/** The pause before the second send, and before the third and last. */
const backOffsMs = [500, 1500];

export const updateContext = (change: (args: ChartArgs) => Partial<ChartContext>) =>
  assign<ChartContext, AnyEvent, undefined, AnyEvent, never>(change);

export const endWith = (ending: AttemptResult) => updateContext(() => ({ ending }));

type EventArgs = { readonly event: { readonly type: string; readonly output?: ChartReply | undefined } };

export const passed = ({ event }: EventArgs) => event.output?.ok === true;

/** Any result other than a pass ends the attempt, with no other authenticator and no retry. */
export const noFallback = (args: EventArgs) => !passed(args);

export const getRefusal = ({ event }: EventArgs): ChartRefusal =>
  event.output?.ok === false ? event.output : { ok: false, reason: 'adapter-error' };

export const backedOut = (args: EventArgs) => isCancelReason(getRefusal(args).reason);

export const confirmed = ({ event }: { event: { type: string; confirm?: boolean } }) =>
  event.confirm === true;

type CountArgs = EventArgs & { readonly context: { readonly attemptsLeft: number } };

/** Uses the adapter's count if it gives one. Otherwise a wrong password or code costs one attempt. */
export function countAttempt(args: CountArgs) {
  const { reason, attemptsLeft, retryAfterMs } = getRefusal(args);
  const counted = attemptsLeft ?? args.context.attemptsLeft - (reason === 'wrong-password' ? 1 : 0);
  const left = reason === 'attempts-exhausted' ? 0 : Math.floor(counted);
  // The count starts again when a lock ends, so no other wait may pass for one.
  return { attemptsLeft: left, retryAfterMs: left > 0 ? undefined : retryAfterMs, retry: true };
}

export const canRetry = (args: CountArgs) =>
  getRefusal(args).reason === 'wrong-password' && countAttempt(args).attemptsLeft > 0;

const cannotStart = ({ context }: ChartArgs) => Boolean(context.obstacle ?? context.gateway.interruption);

/** This tap is failing, but an earlier one may have been recorded. Only the server can say that the answer failed. */
const mustCheckAnswer = (args: ChartArgs) => Boolean(args.context.hasUnconfirmedAnswer) && !backedOut(args);

const mayBeRecorded = (args: ChartArgs) => mayMeanAlreadyRecorded(getRefusal(args).reason);

export const guards = {
  cannotStart,
  mustCheckAnswer,
  cannotSendAgain: (args: ChartArgs) => cannotStart(args) && mustCheckAnswer(args),
  hasLeftList: ({ context }: ChartArgs) => context.obstacle?.detail === noLongerPending.detail,
  recorded: passed,
  requestHasEnded: ({ event }: EventArgs) => event.output !== undefined,
  canResend: ({ context }: ChartArgs) => context.sends <= backOffsMs.length,
  mayBeOurOwnAnswer: (args: ChartArgs) => args.context.sends > 1 && mayBeRecorded(args),
  mayBeOurEarlierAnswer: (args: ChartArgs) => mustCheckAnswer(args) && mayBeRecorded(args),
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
  endAsUnlisted: updateContext(({ event }: EventArgs) => ({
    ending: refusalToResult(toRefusal(event.output) ?? noLongerListed),
  })),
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

export function buildOutcome(input: ChartInput, ending: AttemptResult): Outcome {
  const { notificationId, action, authlevel, gateway, hasUnconfirmedAnswer } = input;
  const result = gateway.interruption ?? ending;
  // "Cancelled" promises that nothing was sent, and a crash has not asked the server.
  const isInDoubt = hasUnconfirmedAnswer && (gateway.interruption || result.status === 'cancelled');
  return Object.freeze({
    notificationId,
    action,
    authlevel,
    ...(isInDoubt ? { status: 'unconfirmed' as const } : result),
  });
}

export const output = ({ context }: { context: ChartContext }) => buildOutcome(context, context.ending);
