import { type ChartState, isFlowchart, type Transition } from './chart.js';
import { listChecks } from './checks.js';
import { buildArrow, extendRoute, findCrossings, findCrossingX } from './connect.js';
import { drawState } from './draw-state.js';
import { type Drawing, findPlacedState, mergeDrawings } from './drawing.js';
import { type Edge, findEdges, findMainPath, orderEnds } from './edges.js';
import { type Connection, layOutWithElk, type StateDrawing } from './elk.js';
import { addEndings } from './endings.js';
import { getCentre } from './geometry.js';
import { layOutLabel } from './label.js';
import { layOutStateBox } from './state-box.js';
import { loadFont } from './text.js';

const sideInset = 22;
const initialArrowLength = 18;

export async function layOutChart(root: ChartState): Promise<Drawing> {
  await loadFont();
  return isFlowchart(root) ? layOutFlowchart(root) : (await drawState(root)).drawing;
}

/** Lays a level out from top to bottom, with its main path in one straight line and its endings at the side. */
async function layOutFlowchart(root: ChartState): Promise<Drawing> {
  const finalState = root.children.findLast(({ isFinal }) => isFinal) as ChartState;
  const checks = listChecks(root);
  const findCheck = ({ targets }: Transition) => checks.find(({ id }) => targets.includes(id));
  const nameCheck = (transition: Transition) => ({
    ...transition,
    result: findCheck(transition)?.name ?? transition.result,
  });
  const outerTransitions = root.children.flatMap(({ transitions }) => transitions);
  const checkEndings = checks.flatMap(({ transitions }) =>
    transitions.filter(({ targets }) => targets.includes(finalState.id)),
  );
  const listed = [...root.transitions, ...outerTransitions.filter(findCheck), ...checkEndings];
  const allEdges = findEdges(root, listed).filter(({ to }) => to !== root);
  const mainPath = findMainPath(root, allEdges, finalState);
  const isEnding = (edge: Edge) => edge.to === finalState && edge.source === edge.from.id;
  const sideEdges = allEdges.filter((edge) => !mainPath.includes(edge));
  const endings = outerTransitions
    .filter(
      (transition) =>
        findCheck(transition) ||
        sideEdges.some((edge) => isEnding(edge) && edge.transitions.includes(transition)),
    )
    .map(nameCheck)
    .concat(checkEndings);
  const edges = [...mainPath, ...sideEdges.filter((edge) => !isEnding(edge))];

  const isOnMainPath = (state: ChartState) =>
    state === finalState || mainPath.some(({ from }) => from === state);
  const simpleStates = root.children.filter((state) => isOnMainPath(state) && state.children.length === 0);
  const columnWidth = Math.max(0, ...simpleStates.map((state) => layOutStateBox(state).width));
  const stateDrawings = await Promise.all(
    root.children.map((state) =>
      drawState(state, {
        crossings: findCrossings(state, edges),
        minWidth: isOnMainPath(state) ? columnWidth : 0,
        // A simple state's endings go on a card beside it.
        endings: state.children.length > 0 ? endings : [],
      }),
    ),
  );
  const findStateDrawing = ({ id }: ChartState) =>
    stateDrawings.find((stateDrawing) => stateDrawing.id === id) as StateDrawing;

  function buildConnection(edge: Edge): Connection {
    const label = layOutLabel(edge.transitions, 'on-arrow');
    const isMain = mainPath.includes(edge);
    // An edge that skips ahead on the main path passes on the left. Retries and dead ends go on the right.
    const isShortCut = !edge.isBack && isOnMainPath(edge.to);
    const buildEndpoint = (state: ChartState, side: 'top' | 'bottom') => {
      const stateDrawing = findStateDrawing(state);
      const crossingX = findCrossingX(stateDrawing, edge, side);
      if (crossingX !== undefined) return { id: state.id, x: crossingX };
      if (!isOnMainPath(state)) return { id: state.id, x: stateDrawing.width / 2 };
      return { id: state.id, x: isMain ? columnWidth / 2 : isShortCut ? sideInset : columnWidth - sideInset };
    };
    const { upper, lower } = orderEnds(edge);
    return {
      from: buildEndpoint(upper.child, 'bottom'),
      to: buildEndpoint(lower.child, 'top'),
      label,
      isStraight: isMain,
    };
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

  // The transitions to the checks make the cards beside the states twice as tall.
  const gap = checks.length > 0 ? 34 : root.children.length > 5 ? 11 : 20;
  const { drawing, routes } = await layOutWithElk(
    stateDrawings,
    [...edges.map(buildConnection), ...spacers],
    'DOWN',
    gap,
  );
  const arrows = edges.map((edge, index) => {
    const { upper, lower } = orderEnds(edge);
    const route = extendRoute(
      edge,
      routes[index] ?? [],
      findStateDrawing(upper.child),
      findStateDrawing(lower.child),
    );
    return buildArrow(edge, mainPath.includes(edge) ? 'main' : 'branch', route);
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
  const placedFinalState = findPlacedState(flow, finalState.id);
  return placedFinalState
    ? addEndings(root, flow, endings, root.transitions.map(nameCheck), placedFinalState)
    : flow;
}
