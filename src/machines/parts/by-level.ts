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
export const machines = Object.freeze([
  level0,
  level1,
  level2,
  level3,
  level4,
]) as unknown as Five<StepUpChart>;
