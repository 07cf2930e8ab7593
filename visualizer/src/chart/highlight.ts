import type { Session, Step } from '../attempts/session.js';
import { listActivePaths } from '../attempts/state-path.js';
import { getTransitionKey } from './chart.js';

/** The parts of a chart to highlight. A state is identified by its path, and a transition by its key. */
export interface Highlight {
  readonly active: readonly string[];
  /** Every state of the session, also after the step that is shown. */
  readonly visited: ReadonlySet<string>;
  /** The transitions that led to the active state. */
  readonly taken: ReadonlySet<string>;
  /** Every transition that the session has taken so far. */
  readonly travelled: ReadonlySet<string>;
  /** The transitions that the hovered or focused simulator button would take. */
  readonly next: ReadonlySet<string>;
}

const collectTransitionKeys = (steps: readonly Step[]) =>
  new Set(steps.flatMap(({ taken }) => taken.map(getTransitionKey)));

/** Builds the highlight for the moment just after the step `lastStepNumber`. */
export function buildHighlight(
  session: Session | undefined,
  lastStepNumber = Number.POSITIVE_INFINITY,
  next?: Step,
): Highlight {
  const steps = session?.steps.filter(({ number }) => number <= lastStepNumber) ?? [];
  return {
    active: listActivePaths(steps.at(-1)),
    visited: new Set(session?.steps.flatMap(listActivePaths)),
    taken: collectTransitionKeys(steps.slice(-1)),
    travelled: collectTransitionKeys(steps),
    next: collectTransitionKeys(next ? [next] : []),
  };
}
