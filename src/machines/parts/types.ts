import type { DoneActorEvent } from 'xstate';
import type { Camera } from '../../adapters/types.js';
import type { AuthLevel } from '../../protocol/levels.js';
import type { AttemptResult, Outcome } from '../../protocol/outcome.js';
import type { Gateway } from './gateway.js';
import type { RunningMethod } from './method.js';
import type { ChartRefusal, ChartReply } from './reply.js';
import type { passwordEvent } from './secret.js';

/** How long a wait may last, in milliseconds. */
export interface Timeouts {
  /** The wait for a person: the password and consent questions, `authorize`, `authenticate` and `capture`. */
  readonly prompt: number;
  /** The wait for a server, which applies to every other call. */
  readonly network: number;
}

/** The input for a single run of one chart. Make it with `createChartInput`. */
export interface ChartInput {
  readonly notificationId: string;
  /** The `action` value of the tapped button. */
  readonly action: string;
  /** The `label` of the tapped button. */
  readonly label: string;
  readonly authlevel: AuthLevel;
  /** @internal */
  readonly hasCustomCheck: boolean;
  /** @internal Why the attempt ends before the person is asked anything. */
  readonly obstacle: ChartRefusal | undefined;
  /** @internal Whether an earlier tap sent this same answer, and got no reply. */
  readonly hasUnconfirmedAnswer?: boolean | undefined;
  /** How many password attempts remain. */
  readonly attemptsLeft: number;
  /** @internal How long the password's lock lasts. */
  readonly retryAfterMs?: number | undefined;
  readonly timeouts: Timeouts;
  /** @internal */
  readonly gateway: Gateway;
  /** @internal */
  readonly method?: RunningMethod | undefined;
}

/** A chart's context. It is safe to inspect, because it holds no secret and none of the notification's text. */
export interface ChartContext extends ChartInput {
  /** Whether a password was wrong in this attempt. */
  readonly retry: boolean;
  /** How often the answer has been sent. */
  readonly sends: number;
  /** @internal The attempt's result. It starts as a failure, so that a chart which never sets it fails closed. */
  readonly ending: AttemptResult;
}

/** What a chart's parent may send it. */
export type ChartEvent =
  | ReturnType<typeof passwordEvent>
  | {
      readonly type: 'setIDVSelfieProcessStartConfirmation';
      readonly confirm: boolean;
      readonly camera?: Camera;
    }
  | { readonly type: 'cancel' }
  | {
      readonly type: 'expire';
      /** @internal Set if the notification ended for a reason other than expiry. */
      readonly refusal?: ChartRefusal;
    }
  | { readonly type: 'dispose' };

export type AnyEvent = ChartEvent | { readonly type: 'start' } | DoneActorEvent<ChartReply | undefined>;

/** The `types` of every chart's `setup()`. */
export interface ChartTypes {
  input: ChartInput;
  context: ChartContext;
  events: AnyEvent;
  output: Outcome;
}

/** What a guard, action or delay is given. */
export interface ChartArgs {
  readonly context: ChartContext;
  readonly event: AnyEvent;
}
