import { assign, type DoneActorEvent } from 'xstate';
import { countAttempt, getRefusal } from '../../machines/parts/guards-and-actions.js';
import type { ChartReply } from '../../machines/parts/reply.js';
import type { ChartEvent, Timeouts } from '../../machines/parts/types.js';
import type { AnswerEvent } from '../sealed.js';
import type { StepGateway } from '../step-gateway.js';

// What the charts of the steps share. None has a timeout for the person, because level 2's covers the whole method.

export interface StepInput {
  readonly gateway: StepGateway;
  readonly timeouts: Timeouts;
  readonly attemptsLeft: number;
  readonly retryAfterMs: number | undefined;
  /** Whether the adapter of a code can send one. */
  readonly canSend: boolean;
}

export interface StepContext extends StepInput {
  readonly retry: boolean;
  /** The step's output. It starts as a failure, so that a chart which never sets it fails closed. */
  readonly result: ChartReply;
}

export type StepEvent =
  ChartEvent | AnswerEvent | { readonly type: 'resendCode' } | DoneActorEvent<ChartReply>;

export interface StepTypes<Context = StepContext> {
  input: StepInput;
  context: Context;
  events: StepEvent;
  output: ChartReply;
}

type StepArgs = { readonly context: StepContext; readonly event: StepEvent };

export const createStepContext = ({ input }: { input: StepInput }): StepContext => ({
  ...input,
  retry: false,
  result: { ok: false, reason: 'adapter-error' },
});

export const output = ({ context }: { context: { result: ChartReply } }) => context.result;

/** The actions of every step, for a chart with this context. */
export function createStepActions<Context extends StepContext>() {
  const update = (change: (args: StepArgs) => Partial<StepContext>) =>
    assign<Context, StepEvent, undefined, StepEvent, never>((args) => change(args) as Partial<Context>);
  return {
    countAttempt: update(countAttempt),
    pass: update(() => ({ result: { ok: true } })),
    failAsRefused: update((args) => ({ result: getRefusal(args) })),
    failAsDeclined: update(() => ({ result: { ok: false, reason: 'selfie-declined' } })),
    failAsTimeout: update(() => ({ result: { ok: false, reason: 'timeout' } })),
    failAsExhausted: update(({ context: { retryAfterMs } }) => ({
      result: { ok: false, reason: 'attempts-exhausted', retryAfterMs },
    })),
  };
}

export const hasNoAttemptsLeft = ({ context }: StepArgs) => context.attemptsLeft <= 0;
export const delays = { networkTimeout: ({ context }: StepArgs) => context.timeouts.network };

export const refused = { target: '#failed', actions: 'failAsRefused' } as const;
export const timedOut = { target: '#failed', actions: 'failAsTimeout' } as const;
export const exhausted = {
  guard: 'hasNoAttemptsLeft',
  target: '#failed',
  actions: 'failAsExhausted',
} as const;

export const endings = {
  passed: { id: 'passed', type: 'final', entry: 'pass' },
  failed: { id: 'failed', type: 'final' },
} as const;
