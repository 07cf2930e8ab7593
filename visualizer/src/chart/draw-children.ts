import type { ChartState } from './chart.js';
import { buildArrow, type Crossing, contains, extendRoute, findCrossingX } from './connect.js';
import { type Arrow, type Drawing, findPlacedState, measureDrawing, mergeDrawings } from './drawing.js';
import { type Edge, orderEnds } from './edges.js';
import { type Connection, layOutWithElk, type StateDrawing } from './elk.js';
import { getBottom, getCentre, getRight, type Point } from './geometry.js';
import { layOutLabel } from './label.js';

/** The inside of a compound state, before its border is known. */
export interface Inside {
  readonly drawing: Drawing;
  /** Routes from top to bottom, which have yet to be extended straight up or down to the border. */
  readonly openRoutes: readonly (Pick<Crossing, 'edge' | 'side'> & { readonly points: readonly Point[] })[];
}

interface Contents {
  readonly parent: ChartState;
  readonly children: readonly StateDrawing[];
  readonly edges: readonly Edge[];
  readonly crossings: readonly Crossing[];
}

const maxRowWidth = 560;
const initialArrowLength = 22;
const portGap = 18;

/** Lays the children out from left to right. Returns nothing if they do not make a short row with clear exits. */
export async function drawRow({ parent, children, edges, crossings }: Contents): Promise<Inside | undefined> {
  const isFlat = parent.children.every((child) => child.children.length === 0);
  if (!isFlat || children.length > 4 || edges.some(({ from, to }) => from === parent || to === parent))
    return undefined;
  const { drawing, routes } = await layOutWithElk(
    children,
    edges.map((edge) => {
      const { upper, lower } = orderEnds(edge);
      return { from: upper, to: lower, label: layOutLabel(edge.transitions, 'on-arrow') };
    }),
    'RIGHT',
    16,
  );
  if (measureDrawing(drawing).width > maxRowWidth) return undefined;

  const arrows = edges.map((edge, index) => buildArrow(edge, 'branch', routes[index] ?? []));
  const initialState = findPlacedState(drawing, parent.initial?.id);
  if (initialState) {
    const tip = { x: initialState.x, y: getCentre(initialState).y };
    arrows.push({
      kind: 'initial',
      transitions: [],
      points: [{ ...tip, x: tip.x - initialArrowLength }, tip],
    });
  }

  const openRoutes = crossings.flatMap((crossing) => {
    const { id, side } = crossing;
    const state = findPlacedState(drawing, id);
    if (!state) return [];
    const peers = crossings.filter((other) => other.id === id && other.side === side);
    const x = state.x + (state.width * (peers.indexOf(crossing) + 1)) / (peers.length + 1);
    const isBlocked = [...drawing.states, ...drawing.labels].some(
      (box) => box.x - 4 < x && x < getRight(box) + 4 && (side === 'top' ? box.y < state.y : box.y > state.y),
    );
    return isBlocked ? [] : { ...crossing, points: [{ x, y: side === 'top' ? state.y : getBottom(state) }] };
  });
  return openRoutes.length === crossings.length
    ? { drawing: mergeDrawings(drawing, { arrows }), openRoutes }
    : undefined;
}

/** Lays the children out from top to bottom. Regions, which no edge joins, end up side by side. */
export async function drawColumn({ parent, children, edges, crossings }: Contents): Promise<Inside> {
  const shapes = [...children];
  function addPoint(options: Pick<StateDrawing, 'layer'>): StateDrawing {
    const point = { id: `\0${shapes.length}`, width: 0, height: 0, drawing: mergeDrawings(), ...options };
    shapes.push(point);
    return point;
  }
  const addBorderPoint = (side: Crossing['side']) =>
    addPoint({ layer: side === 'top' ? 'FIRST_SEPARATE' : 'LAST_SEPARATE' });
  const findChild = (id: string) =>
    children[parent.children.findIndex((child) => contains(child, id))] as StateDrawing;

  const pieces = [
    ...crossings.map(({ edge, id, side }) => {
      const [child, border] = [findChild(id), addBorderPoint(side)];
      const [upper, lower] = side === 'top' ? [border, child] : [child, border];
      return { edge, side, label: undefined, upper, lower };
    }),
    ...edges.map((edge) => {
      const { upper, lower } = orderEnds(edge);
      // An edge between the parent and a descendant hangs from the parent's top border.
      const side = upper.child === parent ? ('top' as const) : undefined;
      const label = layOutLabel(edge.transitions, 'on-arrow');
      return {
        edge,
        side,
        label,
        upper: side ? addBorderPoint(side) : findChild(upper.id),
        lower: findChild(lower.id),
      };
    }),
  ];
  const findEndpoint = createEndpointFinder();
  const connections = pieces.map(
    ({ edge, label, upper, lower }): Connection => ({
      from: findEndpoint(upper, 'bottom', edge),
      to: findEndpoint(lower, 'top', edge),
      label,
      isStraight: !edge.isBack,
    }),
  );
  if (parent.initial) {
    // These connections are not drawn. They put a state that no edge touches beside the initial state, not above it.
    const isLoose = (child: StateDrawing) =>
      child.id !== parent.initial?.id &&
      !pieces.some(({ upper, lower }) => upper === child || lower === child);
    for (const child of children.filter(isLoose))
      connections.push({ from: addPoint({}), to: findEndpoint(child, 'top') });
    const to = findEndpoint(findChild(parent.initial.id), 'top');
    connections.push({ from: addPoint({}), to, isStraight: true });
  }

  const { drawing, routes } = await layOutWithElk(shapes, connections, 'DOWN', 16);
  const routed = pieces.map(({ edge, side, upper, lower }, index) => ({
    edge,
    side,
    points: extendRoute(edge, routes[index] ?? [], upper, lower),
  }));
  const arrows: Arrow[] = routed.flatMap(({ edge, side, points }) =>
    side ? [] : buildArrow(edge, 'branch', points),
  );
  if (parent.initial) arrows.push({ kind: 'initial', transitions: [], points: routes.at(-1) ?? [] });
  return {
    drawing: mergeDrawings(drawing, { arrows }),
    openRoutes: routed.flatMap(({ edge, side, points }) => (side ? { edge, side, points } : [])),
  };
}

/** ELK fixes all the ports of a state or none. So once an edge crosses a state, its other edges need a place too. */
function createEndpointFinder() {
  const used = new Map<StateDrawing, { side: Crossing['side']; x: number }[]>();
  return (state: StateDrawing, side: Crossing['side'], edge?: Edge) => {
    const { id, width, innerRoutes } = state;
    const crossingX = edge && findCrossingX(state, edge, side);
    if (!innerRoutes?.size || crossingX !== undefined) return { id, x: crossingX };
    const ports = used.get(state) ?? [];
    const taken = [
      ...[...innerRoutes.keys()].map((crossing) => findCrossingX(state, crossing, side) ?? 0),
      ...ports.filter((port) => port.side === side).map(({ x }) => x),
    ];
    const candidates = Array.from(
      { length: Math.floor(width / portGap) - 1 },
      (_, index) => width / 2 + Math.ceil(index / 2) * portGap * (index % 2 ? 1 : -1),
    );
    const x =
      candidates.find((candidate) => taken.every((other) => Math.abs(other - candidate) >= portGap - 1)) ??
      width / 2;
    used.set(state, [...ports, { side, x }]);
    return { id, x };
  };
}
