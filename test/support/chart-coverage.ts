const listNodes = (node) => [node, ...Object.values(node.states).flatMap(listNodes)];

/** XState files `after`, `onDone` and `onError` under the events that they stand for, and `always` apart. */
const listBranches = (node, eventType) => (eventType ? node.transitions.get(eventType) : node.always) ?? [];

function describeGuard(guard) {
  if (typeof guard === 'function') return guard.name || 'inline';
  return guard.type ?? guard;
}

/** The branch's number keeps apart two branches that read the same, such as those with inline guards. */
function describeTransition(transition) {
  const { source, eventType, guard, target } = transition;
  const branches = listBranches(source, eventType);
  const number = branches.length > 1 ? ` #${branches.indexOf(transition) + 1}` : '';
  const condition = guard ? ` [${describeGuard(guard)}]` : '';
  const to = target?.map(({ path }) => path.join('.')).join(', ') ?? '(stays)';
  return `${source.id}: ${eventType || 'always'}${number}${condition} -> ${to}`;
}

/** Names every transition of a chart: each branch of each `on`, `after`, `always`, `onDone` and `onError`. */
export function listTransitions(machine) {
  return listNodes(machine.root)
    .flatMap((node) => [...node.transitions.keys(), ''].flatMap((type) => listBranches(node, type)))
    .map(describeTransition);
}

/**
 * Records which transitions of a chart its running actors take. It compares names, so `provide()` and other actors in
 * the same system do no harm.
 *
 * @example
 * const coverage = trackTransitions(machine);
 * createActor(machine, { inspect: coverage.inspect }).start();
 * expect(coverage.uncovered()).toEqual([]);
 */
export function trackTransitions(machine) {
  const taken = new Set();
  return {
    inspect(event) {
      if (event.type !== '@xstate.microstep') return;
      for (const transition of event._transitions) taken.add(describeTransition(transition));
    },
    uncovered: () => listTransitions(machine).filter((name) => !taken.has(name)),
  };
}
