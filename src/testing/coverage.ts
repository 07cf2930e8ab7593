import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, InspectionEvent } from 'xstate';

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

const listNodes = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values(node.states).flatMap(listNodes),
];

/** XState files `after`, `onDone` and `onError` under the events that they stand for, and `always` apart. */
const listBranches = (node: AnyStateNode, eventType: string): AnyTransitionDefinition[] =>
  (eventType ? node.transitions.get(eventType) : node.always) ?? [];

function describeGuard(guard: NonNullable<AnyTransitionDefinition['guard']>): string {
  if (typeof guard === 'string') return guard;
  return typeof guard === 'function' ? 'inline' : guard.type;
}

function describeTransition({ source, eventType, guard, target }: AnyTransitionDefinition): string {
  const condition = guard ? ` [${describeGuard(guard)}]` : '';
  const to = target?.map(({ key }) => key).join(', ') ?? '(stays)';
  return `${source.id}: ${eventType || 'always'}${condition} -> ${to}`;
}

/** Branches that read the same, such as two with inline guards, are told apart by a number. */
function nameTransition(transition: AnyTransitionDefinition): string {
  const text = describeTransition(transition);
  const branches = listBranches(transition.source, transition.eventType);
  const alike = branches.filter((branch) => describeTransition(branch) === text);
  return alike.length > 1 ? `${text} #${alike.indexOf(transition) + 1}` : text;
}

/**
 * Measures the coverage of charts from the inspection events of running actors. It compares names, because the running
 * chart may be a copy from `provide`, or come from another copy of this package.
 */
export function trackCoverage(charts: readonly AnyStateMachine[]) {
  const seen = new Set<string>();
  const nodes = charts.flatMap(({ root }) => listNodes(root));
  const states = nodes.filter(({ parent, type }) => parent && type !== 'history').map(({ id }) => id);
  const transitions = nodes
    .flatMap((node) => [...node.transitions.keys(), ''].flatMap((type) => listBranches(node, type)))
    .map(nameTransition);
  const tally = (names: readonly string[]): Tally => {
    const missing = names.filter((name) => !seen.has(name));
    return { covered: names.length - missing.length, total: names.length, missing };
  };
  return {
    inspect(event: InspectionEvent): void {
      if (!('snapshot' in event)) return;
      for (const { id } of (event.snapshot as { _nodes?: AnyStateNode[] })._nodes ?? []) seen.add(id);
      if (event.type !== '@xstate.microstep') return;
      for (const transition of event._transitions) {
        seen.add(nameTransition(transition));
        // An initial state that is left at once appears in no snapshot.
        for (let node: AnyStateNode | undefined = transition.source; node; node = node.parent)
          seen.add(node.id);
      }
    },
    report: (): Coverage => ({ states: tally(states), transitions: tally(transitions) }),
  };
}
