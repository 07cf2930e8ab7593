import type { Attempt, Step } from '../attempts/attempt.js';
import { getTransitionKey } from './chart.js';

/** The parts of a chart to highlight. A state is identified by its path, and a transition by its key. */
export interface Highlight {
  readonly active: string | undefined;

  /** The transitions that led to the active state. */
  readonly taken: ReadonlySet<string>;
  /** Every transition that the attempt has taken so far. */
  readonly travelled: ReadonlySet<string>;
  /** The transitions that the hovered or focused simulator button would take. */
  readonly next: ReadonlySet<string>;
}

const collectTransitionKeys = (steps: readonly Step[]) =>
  new Set(steps.flatMap(({ taken }) => taken.map(getTransitionKey)));

/** Builds the highlight for the moment just after the step `lastStepNumber`. */
export function buildHighlight(
  attempt: Attempt | undefined,
  lastStepNumber = Number.POSITIVE_INFINITY,
  next?: Step,
): Highlight {
  const steps = attempt?.steps.filter(({ number }) => number <= lastStepNumber) ?? [];
  return {
    active: steps.at(-1)?.state,

    taken: collectTransitionKeys(steps.slice(-1)),
    travelled: collectTransitionKeys(steps),
    next: collectTransitionKeys(next ? [next] : []),
  };
}
