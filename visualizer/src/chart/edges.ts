import { type ChartState, flattenStates, type Transition } from './chart.js';

/** All the transitions from one state to another. They are drawn as one arrow. */
export interface Edge {
  readonly source: string;
  readonly target: string;
  /**
   * The source's and the target's ancestors among the states being laid out. Each may be the source or target
   * itself.
   */
  readonly from: ChartState;
  readonly to: ChartState;
  readonly transitions: Transition[];
}

/** Finds the edges from one child of `parent` to another, including those that start or end in a descendant. */
export function findEdges(parent: ChartState): Edge[] {
  const childByDescendantId = new Map(
    parent.children.flatMap((child) => flattenStates(child).map(({ id }) => [id, child] as const)),
  );
  const edges = new Map<string, Edge>();
  for (const transition of parent.children.flatMap(flattenStates).flatMap((state) => state.transitions)) {
    const { source, target = '' } = transition;
    const [from, to] = [childByDescendantId.get(source), childByDescendantId.get(target)];
    if (!from || !to || (from === to && from.children.length > 0)) continue;
    const edge = edges.get(`${source} ${target}`) ?? { source, target, from, to, transitions: [] };
    edge.transitions.push(transition);
    edges.set(`${source} ${target}`, edge);
  }
  return [...edges.values()];
}

/** A chart lists its states in the order of its flow, so an edge to an earlier state is a retry. */
export const isBackEdge = ({ children }: ChartState, { from, to }: Edge) =>
  children.indexOf(to) <= children.indexOf(from);

/**
 * Finds the path of a successful attempt: from each state to the next one that is not final, and then to
 * `finalState`.
 */
export function findMainPath(
  root: ChartState,
  edges: readonly Edge[],
  finalState: ChartState | undefined,
): Edge[] {
  const path: Edge[] = [];
  for (let state = root.initial; state; ) {
    const onward = edges
      .filter((edge) => edge.from === state && !isBackEdge(root, edge))
      .sort((a, b) => root.children.indexOf(a.to) - root.children.indexOf(b.to));
    const next: Edge | undefined =
      onward.find(({ to }) => !to.isFinal) ?? onward.findLast(({ to }) => to === finalState);
    if (next) path.push(next);
    state = next?.to;
  }
  return path;
}
