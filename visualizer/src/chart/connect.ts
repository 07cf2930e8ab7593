import type { ChartState } from './chart.js';
import type { Arrow } from './drawing.js';
import { type Edge, orderEnds } from './edges.js';
import type { StateDrawing } from './elk.js';
import { type Point, translate } from './geometry.js';

// Each compound state is laid out on its own, from the inside out. An edge that crosses its border is routed in
// pieces, which meet at that border.

/** An edge that leaves a compound state, or enters it, to touch the descendant `id`. */
export interface Crossing {
  readonly edge: Edge;
  readonly id: string;
  readonly side: 'top' | 'bottom';
}

/** Lists the edges that go on inside `child`, of those that its parent lays out and those that cross its parent. */
export function findCrossings(
  child: ChartState,
  edges: readonly Edge[],
  outer: readonly Crossing[] = [],
): Crossing[] {
  const ends = edges.flatMap((edge): Crossing[] => {
    const { upper, lower } = orderEnds(edge);
    return [
      { edge, id: upper.id, side: 'bottom' },
      { edge, id: lower.id, side: 'top' },
    ];
  });
  return [...ends, ...outer].filter(({ id }) => child.children.some((inner) => contains(inner, id)));
}

export const contains = (state: ChartState, id: string): boolean =>
  state.id === id || state.children.some((child) => contains(child, id));

/** Returns where an edge crosses the border of a state, if it does. */
export const findCrossingX = ({ innerRoutes }: StateDrawing, edge: Edge, side: Crossing['side']) =>
  innerRoutes?.get(edge)?.at(side === 'top' ? 0 : -1)?.x;

/** Extends a route that runs between two borders to the nested states that it joins. */
export function extendRoute(
  edge: Edge,
  route: readonly Point[],
  upper?: StateDrawing,
  lower?: StateDrawing,
): Point[] {
  function attach(state: StateDrawing | undefined, innerEnd: number, joint: Point | undefined): Point[] {
    const inner = state?.innerRoutes?.get(edge) ?? [];
    const end = inner.at(innerEnd);
    return end && joint
      ? inner.map((point) => translate(point, { x: joint.x - end.x, y: joint.y - end.y }))
      : [];
  }
  return [...attach(upper, -1, route[0]), ...route, ...attach(lower, 0, route.at(-1))];
}

export const buildArrow = (
  { transitions, isBack }: Edge,
  kind: Arrow['kind'],
  route: readonly Point[],
): Arrow => ({
  kind,
  transitions,
  points: isBack ? route.toReversed() : route,
});
