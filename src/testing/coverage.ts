import type { AnyStateNode, AnyTransitionDefinition, InspectionEvent } from 'xstate';
import { machines } from '../machines/parts/by-level.js';
import type { AuthLevel } from '../protocol/levels.js';

/** How many states or transitions were covered, and the names of those that were not. */
export interface Tally {
  readonly covered: number;
  readonly total: number;
  readonly missing: readonly string[];
}

/** How much of the charts the scenarios exercised. */
export interface Coverage {
  readonly states: Tally;
  readonly transitions: Tally;
}

const listDescendants = (node: AnyStateNode): AnyStateNode[] =>
  Object.values(node.states).flatMap((child) => [child, ...listDescendants(child)]);

const listTransitions = (node: AnyStateNode): AnyTransitionDefinition[] => [
  ...[...node.transitions.values()].flat(),
  ...(node.always ?? []),
];

/** Transitions are compared by this name, because the engine under test may be another copy of this package. */
function describeTransition({ source, eventType, guard, target }: AnyTransitionDefinition): string {
  const to = target?.map(({ key }) => key).join(', ') ?? '(stays)';
  return `${source.id}: ${eventType}${guard ? ` [${String(guard)}]` : ''} -> ${to}`;
}

/** Measures coverage from the inspection events of running actors. */
export function trackCoverage(levels: readonly AuthLevel[]) {
  const seen = new Set<string>();
  const roots = levels.map((level): AnyStateNode => machines[level].root);
  const states = roots.flatMap(listDescendants);
  const tally = (names: string[]): Tally => {
    const missing = names.filter((name) => !seen.has(name));
    return { covered: names.length - missing.length, total: names.length, missing };
  };
  return {
    inspect(event: InspectionEvent): void {
      if (event.type === '@xstate.microstep')
        for (const transition of event._transitions) seen.add(describeTransition(transition));
      if (event.type !== '@xstate.snapshot') return;
      for (const { id } of (event.snapshot as { _nodes?: AnyStateNode[] })._nodes ?? []) seen.add(id);
    },
    report: (): Coverage => ({
      states: tally(states.map(({ id }) => id)),
      transitions: tally([...roots, ...states].flatMap(listTransitions).map(describeTransition)),
    }),
  };
}
