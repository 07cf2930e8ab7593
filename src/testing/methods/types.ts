import type { AnyEventObject } from 'xstate';
import type { StepUpOptions } from '../../engine/options.js';
import type { FullStepUp } from '../../engine/types.js';
import type { Methods } from '../../machines/parts/method.js';
import type { AttemptResult } from '../../protocol/outcome.js';
import type { Coverage } from '../coverage.js';

/**
 * Your methods, and examples of what your own charts receive. Codes and built-in steps need no examples. Your guards
 * and actions do run, and must act the same each time.
 */
export interface MethodExamples {
  /** What you give to `createStepUp`. */
  readonly methods: Methods;
  /** What the person may type, by the `meta.question` that asks. */
  readonly answers?: Readonly<Record<string, readonly string[]>>;
  /**
   * What each actor may resolve. The actor itself is never run, and a throw is always tried too. An inline actor is
   * named by its `id`, or else by the path of its state. A child chart runs, unless it is listed here. Give `[]`
   * for an actor that never resolves.
   *
   * If any example is `{ ok: true }`, the chart may pass only after such a result. Otherwise it may pass only after an
   * answer, an event or a result.
   */
  readonly results?: Readonly<Record<string, readonly unknown[]>>;
  /** Other events, such as those that a callback actor sends back. Each is tried wherever a chart takes it. */
  readonly events?: readonly AnyEventObject[];
  /** What you give to `createStepUp`. A delay that would end after `timeouts.prompt` is never taken. */
  readonly timeouts?: StepUpOptions['timeouts'];
  /** How many different contexts are explored in one state. It bounds the search of a counter. Default 30. */
  readonly maxVisits?: number;
}

/** Options of `checkMethod`. */
export interface CheckMethodOptions extends MethodExamples {
  /** Default: all of `generateMethodScenarios`. */
  readonly scenarios?: readonly MethodScenario[];
  /** Builds your SDK's engine around `options`, all of which must reach `createStepUp`. Default `createStepUp`. */
  readonly createEngine?: (options: StepUpOptions) => FullStepUp;
}

/** Names a running actor, such as `card/check`. `index` tells apart those that run under one name at once. */
export interface ActorAddress {
  readonly actor: string;
  readonly index: number;
}

/** One thing that happens after the tap: an act of the person, an actor's result, or the passing of time. */
export type MethodScenarioStep =
  | { readonly type: 'cancel' | 'dispose' | 'expire' | 'promptTimeout' }
  | { readonly type: 'enterPassword' | 'resendCode' | 'skipStep' }
  | { readonly type: 'confirmSelfie'; readonly confirm: boolean }
  | { readonly type: 'answer'; readonly step: string; readonly text: string }
  | { readonly type: 'wait'; readonly milliseconds: number }
  | (ActorAddress & { readonly type: 'resolve'; readonly result: unknown })
  | (ActorAddress & { readonly type: 'throw' })
  | (ActorAddress & { readonly type: 'send'; readonly event: AnyEventObject });

/** One path through a method, from the tap to an outcome. Plain data. */
export interface MethodScenario {
  /** A unique name that describes the steps. */
  readonly name: string;
  /** What happens after the tap, in order. */
  readonly steps: readonly MethodScenarioStep[];
  /** What the method's charts give when they run without the engine. */
  readonly expected: { readonly ending: AttemptResult; readonly proof?: unknown };
}

/** The report of a run in which every scenario passed. */
export interface MethodReport {
  /** How many scenarios ran. */
  readonly passed: number;
  /**
   * What ran in the engine, for each chart: by the name of its method or step, or `card/reader` for a child. The
   * ready-made charts have transitions that only some methods can take, such as those for a step that is used twice.
   */
  readonly coverage: Readonly<Record<string, Coverage>>;
  /** The states in which the search stopped at `maxVisits`. If there are none, every path was explored. */
  readonly truncated: readonly string[];
}
