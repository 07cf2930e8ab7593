import { type ChartState, flattenStates, type Transition } from './chart.js';

/** All the transitions from one state to another. They are drawn as one arrow. */
export interface Edge {
  readonly source: string;
  readonly target: string;
  /**
   * The source's and the target's ancestors among the states being laid out. Each may be the source or target
   * itself, or the parent of them all.
   */
  readonly from: ChartState;
  readonly to: ChartState;
  readonly transitions: Transition[];
  /** Whether the edge closes a loop, as a retry does. It then runs against the direction of the layout. */
  isBack: boolean;
}

/**
 * Finds the edges that are laid out among the children of `parent`: from one child to another, including those that
 * start or end in a descendant, and between `parent` and a descendant. `listed` transitions get no edge.
 */
export function findEdges(parent: ChartState, listed: readonly Transition[] = []): Edge[] {
  const childByDescendantId = new Map([
    ...parent.children.flatMap((child) => flattenStates(child).map(({ id }) => [id, child] as const)),
    [parent.id, parent] as const,
  ]);
  const edges = new Map<string, Edge>();
  for (const transition of flattenStates(parent).flatMap((state) => state.transitions)) {
    const { source, targets } = transition;
    for (const target of listed.includes(transition) ? [] : targets) {
      const [from, to] = [childByDescendantId.get(source), childByDescendantId.get(target)];
      if (!from || !to || from === to) continue;
      const key = JSON.stringify([source, target]);
      const edge = edges.get(key) ?? { source, target, from, to, transitions: [], isBack: to === parent };
      edge.transitions.push(transition);
      edges.set(key, edge);
    }
  }
  markBackEdges(parent, [...edges.values()]);
  return [...edges.values()];
}

/** Searches depth first from the initial state, and takes the states in the order of the chart's source. */
function markBackEdges({ initial, children }: ChartState, edges: readonly Edge[]): void {
  const visited = new Set<ChartState>();
  function visit(state: ChartState, trail: readonly ChartState[]): void {
    if (visited.has(state)) return;
    visited.add(state);
    for (const child of children) {
      for (const edge of edges.filter(({ from, to }) => from === state && to === child)) {
        if (trail.includes(child)) edge.isBack = true;
        else visit(child, [...trail, state]);
      }
    }
  }
  for (const state of initial ? [initial, ...children] : children) visit(state, []);
}

/** Returns an edge's two ends in the direction of the layout. `id` is the state that the arrow touches. */
export function orderEnds({ source, target, from, to, isBack }: Edge) {
  const [start, end] = [
    { child: from, id: source },
    { child: to, id: target },
  ];
  return isBack ? { upper: end, lower: start } : { upper: start, lower: end };
}

/**
 * Finds the path of a successful attempt: from each state to the next one that is not final, and then to
 * `finalState`.
 */
export function findMainPath(root: ChartState, edges: readonly Edge[], finalState: ChartState): Edge[] {
  const path: Edge[] = [];
  for (let state = root.initial; state; ) {
    const onward = edges
      .filter((edge) => edge.from === state && !edge.isBack)
      .sort((a, b) => root.children.indexOf(a.to) - root.children.indexOf(b.to));
    const next: Edge | undefined =
      onward.find(({ to }) => !to.isFinal) ??
      onward.find(({ source, from, to }) => to === finalState && source === (from.initial ?? from).id);
    if (next) path.push(next);
    state = next?.to;
  }
  return path;
}
