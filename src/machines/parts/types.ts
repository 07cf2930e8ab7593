import type { DoneActorEvent } from 'xstate';
import type { Camera } from '../../adapters/types.js';
import type { AuthLevel } from '../../protocol/levels.js';
import type { AttemptResult, Outcome } from '../../protocol/outcome.js';
import type { Gateway } from './gateway.js';
import type { ChartRefusal, ChartReply } from './reply.js';
import type { passwordEvent } from './secret.js';

/** How long a wait may last, in milliseconds. */
export interface Timeouts {
  /** For a person: the two questions, `authorize`, `authenticate` and `capture`. */
  readonly prompt: number;
  /** For a server: every other call. */
  readonly network: number;
}

/** Good for one run of one chart. Make it with `createChartInput`. */
export interface ChartInput {
  readonly notificationId: string;
  readonly action: string;
  readonly label: string;
  readonly authlevel: AuthLevel;
  /** @internal */
  readonly hasCustomCheck: boolean;
  /** @internal Why the attempt ends before the person is asked anything. */
  readonly obstacle: ChartRefusal | undefined;
  readonly attemptsLeft: number;
  readonly timeouts: Timeouts;
  /** @internal */
  readonly gateway: Gateway;
}

/** Safe to inspect: it holds no secret, and none of the notification's text. */
export interface ChartContext extends ChartInput {
  /** Whether a password was wrong in this attempt. */
  readonly retry: boolean;
  /** How often the answer has been sent. */
  readonly sends: number;
  /** @internal Fails closed until a transition says otherwise. */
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
      /** @internal Where the notification ended in another way than by running out. */
      readonly refusal?: ChartRefusal;
    }
  | { readonly type: 'dispose' };

export type AnyEvent = ChartEvent | { readonly type: 'start' } | DoneActorEvent<ChartReply>;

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
