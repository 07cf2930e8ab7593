import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, InspectionEvent } from 'xstate';
import type { Coverage, Tally } from '../coverage.js';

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

/** The branch's number keeps apart two branches that read the same, such as those with inline guards. */
function describeTransition(transition: AnyTransitionDefinition): string {
  const { source, eventType, guard, target } = transition;
  const branches = listBranches(source, eventType);
  const number = branches.length > 1 ? ` #${branches.indexOf(transition) + 1}` : '';
  const condition = guard ? ` [${describeGuard(guard)}]` : '';
  const to = target?.map(({ path }) => path.join('.')).join(', ') ?? '(stays)';
  return `${source.id}: ${eventType || 'always'}${number}${condition} -> ${to}`;
}

/** Measures any chart's coverage from inspection events. It compares names, so a copy from `provide` counts too. */
export function trackChartCoverage(chart: AnyStateMachine) {
  const seen = new Set<string>();
  const nodes = listNodes(chart.root);
  const states = nodes.filter(({ parent, type }) => parent && type !== 'history').map(({ id }) => id);
  const transitions = nodes
    .flatMap((node) => [...node.transitions.keys(), ''].flatMap((type) => listBranches(node, type)))
    .map(describeTransition);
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
        seen.add(describeTransition(transition));
        // An initial state that is left at once appears in no snapshot.
        for (let node: AnyStateNode | undefined = transition.source; node; node = node.parent)
          seen.add(node.id);
      }
    },
    report: (): Coverage => ({ states: tally(states), transitions: tally(transitions) }),
  };
}
