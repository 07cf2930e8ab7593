import type {
  AnyActorRef,
  EventObject,
  MetaObject,
  ParameterizedObject,
  ProvidedActor,
  StateMachine,
  StateValue,
} from 'xstate';
import type { Outcome } from '../../protocol/outcome.js';
import { level0 } from '../level0.js';
import { level1 } from '../level1.js';
import { level2 } from '../level2.js';
import { level3 } from '../level3.js';
import { level4 } from '../level4.js';
import type { ChartContext, ChartEvent, ChartInput } from './types.js';

/** Any of the five charts, as a parent sees it: the same input, events and output at every level. */
export type StepUpChart = StateMachine<
  ChartContext,
  ChartEvent,
  Record<string, AnyActorRef | undefined>,
  ProvidedActor,
  ParameterizedObject,
  ParameterizedObject,
  string,
  StateValue,
  string,
  ChartInput,
  Outcome,
  EventObject,
  MetaObject,
  object
>;

type Five<T> = readonly [T, T, T, T, T];

/** The five charts, indexed by authlevel. */
// StateMachine is invariant in its actors, guards and events, so five of them have no common supertype.
/**
 * The five charts, indexed by authlevel. To invoke one from your own machine you need XState 5.19 or later, because an
 * earlier version throws. Make its input anew for each run with {@link createChartInput}, and send it a {@link
 * ChartEvent}. Its output is the {@link Outcome}.
 *
 * A chart refuses an action of another level, and keeps secrets from inspectors. It aborts its adapters' signal when
 * it ends or is stopped. What the engine does across taps becomes your job:
 *
 * - Run one attempt at a time, and carry `context.attemptsLeft` to the next tap.
 * - After an `unconfirmed` outcome, do not take a later `failed` as proof that the answer was not recorded.
 * - Send `expire`, or leave expiry to the server.
 * - Send `dispose` instead of stopping the chart. Otherwise an answer that was being sent has no outcome.
 * - Never restore an attempt. XState would run its pending call again and start no timeout. A chart that is restored
 *   from JSON has no adapters, and cannot submit.
 */
export const machines = Object.freeze([
  level0,
  level1,
  level2,
  level3,
  level4,
]) as unknown as Five<StepUpChart>;
