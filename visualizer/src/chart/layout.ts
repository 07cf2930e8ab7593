import type { ChartState } from './chart.js';
import { drawState } from './draw-state.js';
import { type Arrow, type Drawing, findPlacedState, mergeDrawings } from './drawing.js';
import { type Edge, findEdges, findMainPath, isBackEdge } from './edges.js';
import { type Connection, layOutWithElk, type StateDrawing } from './elk.js';
import { addEndings } from './endings.js';
import { getBottom, getCentre, type Point } from './geometry.js';
import { layOutLabel } from './label.js';
import { layOutStateBox } from './state-box.js';
import { loadFont } from './text.js';

const sideInset = 22;
const initialArrowLength = 18;

/** Lays a chart out from top to bottom, with its main path in one straight line. */
export async function layOutChart(root: ChartState): Promise<Drawing> {
  await loadFont();
  const finalState = root.children.findLast(({ isFinal }) => isFinal);
  const allEdges = findEdges(root);
  const mainPath = findMainPath(root, allEdges, finalState);
  const endings = allEdges.filter(
    (edge) => edge.to === finalState && edge.source === edge.from.id && !mainPath.includes(edge),
  );
  const edges = [
    ...mainPath,
    ...allEdges.filter((edge) => !mainPath.includes(edge) && !endings.includes(edge)),
  ];

  const isOnMainPath = (state: ChartState) =>
    state === finalState || mainPath.some(({ from }) => from === state);
  const simpleStates = root.children.filter((state) => isOnMainPath(state) && state.children.length === 0);
  const columnWidth = Math.max(0, ...simpleStates.map((state) => layOutStateBox(state).width));
  const stateDrawings = await Promise.all(
    root.children.map((state) => drawState(state, isOnMainPath(state) ? columnWidth : 0)),
  );
  const findStateDrawing = ({ id }: ChartState) =>
    stateDrawings.find((stateDrawing) => stateDrawing.id === id) as StateDrawing;

  function buildConnection(edge: Edge): Connection {
    const label = layOutLabel(edge.transitions, 'on-arrow');
    const isMain = mainPath.includes(edge);
    // An edge that skips ahead on the main path passes on the left. Retries and dead ends go on the right.
    const isShortCut = !isBackEdge(root, edge) && isOnMainPath(edge.to);
    const buildEndpoint = (state: ChartState, id: string) => {
      const stateDrawing = findStateDrawing(state);
      const inner = id !== state.id && findPlacedState(stateDrawing.drawing, id);
      if (inner) return { id: state.id, x: getCentre(inner).x };
      if (!isOnMainPath(state)) return { id: state.id, x: stateDrawing.width / 2 };
      return { id: state.id, x: isMain ? columnWidth / 2 : isShortCut ? sideInset : columnWidth - sideInset };
    };
    const ends = [buildEndpoint(edge.from, edge.source), buildEndpoint(edge.to, edge.target)] as const;
    const [from, to] = isBackEdge(root, edge) ? [ends[1], ends[0]] : ends;
    return { from, to, label, isStraight: isMain };
  }

  // These connections are not drawn. They push a dead end onto a row of its own, so that it does not widen the
  // chart.
  const spacers = edges.flatMap(({ from, to }): Connection[] => {
    const next = mainPath.find((edge) => edge.from === from)?.to;
    return next && to.isFinal && !isOnMainPath(to)
      ? [
          {
            from: { id: to.id, x: findStateDrawing(to).width / 2 },
            to: { id: next.id, x: findStateDrawing(next).width / 2 },
          },
        ]
      : [];
  });

  const gap = root.children.length > 5 ? 11 : 20;
  const { drawing, routes } = await layOutWithElk(
    stateDrawings,
    [...edges.map(buildConnection), ...spacers],
    'DOWN',
    gap,
  );
  const arrows = edges.map((edge, index): Arrow => {
    const route = routes[index] ?? [];
    const points = isBackEdge(root, edge) ? route.toReversed() : route;
    return {
      ...edge,
      kind: mainPath.includes(edge) ? 'main' : 'branch',
      points: extendToNestedStates(drawing, edge, points),
    };
  });
  const initialState = findPlacedState(drawing, root.initial?.id);
  if (initialState) {
    const tip = { x: getCentre(initialState).x, y: initialState.y };
    arrows.push({
      kind: 'initial',
      transitions: [],
      points: [{ ...tip, y: tip.y - initialArrowLength }, tip],
    });
  }

  const flow = mergeDrawings(drawing, { arrows });
  const placedFinalState = findPlacedState(flow, finalState?.id);
  return placedFinalState ? addEndings(flow, endings, root.transitions, placedFinalState) : flow;
}

/**
 * ELK's route stops at the border of a compound state. This extends it to the nested state that it leaves or
 * enters.
 */
function extendToNestedStates(
  drawing: Drawing,
  { source, target, from, to }: Edge,
  points: readonly Point[],
): Point[] {
  const findNestedPoint = (id: string, outer: ChartState, point: Point | undefined) => {
    const inner = id !== outer.id && findPlacedState(drawing, id);
    return inner && point ? [{ x: point.x, y: point.y > inner.y ? getBottom(inner) : inner.y }] : [];
  };
  return [
    ...findNestedPoint(source, from, points[0]),
    ...points,
    ...findNestedPoint(target, to, points.at(-1)),
  ];
}
