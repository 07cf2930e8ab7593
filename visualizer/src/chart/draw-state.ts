import type { ChartState, Transition } from './chart.js';
import { buildArrow, type Crossing, findCrossings } from './connect.js';
import { drawColumn, drawRow } from './draw-children.js';
import { findPlacedState, measureDrawing, mergeDrawings, translateDrawing } from './drawing.js';
import { findEdges } from './edges.js';
import type { StateDrawing } from './elk.js';
import { getBoundingBox, getCentre, getRight, translate } from './geometry.js';
import { layOutLabel } from './label.js';
import { layOutStateBox } from './state-box.js';

interface Options {
  readonly crossings?: readonly Crossing[];
  /** The width of a flowchart's main column. */
  readonly minWidth?: number;
  /** Transitions that their state lists, although they leave it. The caller draws their arrow. */
  readonly endings?: readonly Transition[];
  readonly isRegion?: boolean;
}

const origin = { x: 0, y: 0 };
const padding = 10;
const maxHeaderLabels = 3;

/** Lists the transitions that stay in the state or enter it again, which have no arrow, and then its endings. */
const listOwnTransitions = ({ id, transitions }: ChartState, endings: readonly Transition[]) => [
  ...transitions.flatMap((transition) => {
    if (transition.targets.length === 0) return transition;
    return transition.targets.includes(id) ? { ...transition, result: 'to itself' } : [];
  }),
  ...endings.filter(({ source }) => source === id),
];

/** Draws one state with all its descendants. */
export async function drawState(state: ChartState, options: Options = {}): Promise<StateDrawing> {
  return state.children.length > 0 ? drawCompoundState(state, options) : drawSimpleState(state, options);
}

function drawSimpleState(
  state: ChartState,
  { minWidth = 0, endings = [], isRegion = false }: Options,
): StateDrawing {
  const own = listOwnTransitions(state, endings);
  const inset = padding / 2;
  const box = layOutStateBox(
    // A description would make a state that lists its endings much wider than the list.
    endings.some(({ source }) => source === state.id) ? { ...state, description: undefined } : state,
    Math.max(minWidth, own.length > 0 ? layOutLabel(own, 'own').width + 2 * inset : 0),
  );
  const labels =
    own.length > 0
      ? [{ ...layOutLabel(own, 'own', box.width - 2 * inset), x: inset, y: box.height - 2 }]
      : [];
  const height = box.height + (labels[0] ? labels[0].height + inset : 0);
  const drawing = mergeDrawings({ states: [{ ...box, ...origin, height, state, isRegion }], labels });
  return { id: state.id, width: box.width, height, drawing, isTopAligned: isRegion || !!state.history };
}

/** The children go under a header, which has the state's name and lists its own transitions. */
async function drawCompoundState(state: ChartState, options: Options): Promise<StateDrawing> {
  const { crossings = [], minWidth = 0, endings = [], isRegion = false } = options;
  const edges = findEdges(state);
  const children = await Promise.all(
    state.children.map((child) =>
      drawState(child, {
        crossings: findCrossings(child, edges, crossings),
        endings,
        isRegion: state.isParallel && !child.history,
      }),
    ),
  );
  const contents = { parent: state, children, edges, crossings };
  // Regions stand side by side, so each is kept narrow. A whole chart reads downwards, as the five levels do.
  const prefersRow = !isRegion && !state.isParallel && state.path !== '';
  const { drawing: inside, openRoutes } =
    (prefersRow && (await drawRow(contents))) || (await drawColumn(contents));
  const extent = getBoundingBox([measureDrawing(inside), ...openRoutes.flatMap(({ points }) => points)]);

  const title = layOutStateBox({ ...state, description: state.isParallel ? 'parallel' : undefined });
  const own = listOwnTransitions(state, endings);
  const ownLabels = (own.length > maxHeaderLabels ? [own] : own.map((one) => [one])).map((rows) =>
    layOutLabel(rows, 'own'),
  );
  const ownLabelsWidth = ownLabels.reduce((sum, label) => sum + label.width + padding / 2, 0);
  const headerHeight = Math.max(title.height, ...ownLabels.map(({ height }) => height + padding));

  // Arrows come down through the header between the name and the list.
  const entries = openRoutes.flatMap(({ side, points }) =>
    side === 'top' && points[0] ? points[0].x - extent.x : [],
  );
  // The initial child is centred in the main column, so that the main path runs straight through it.
  const initialState = findPlacedState(inside, state.initial?.id);
  const left = Math.max(
    padding,
    minWidth / 2 - (initialState ? getCentre(initialState).x - extent.x : 0),
    title.width - Math.min(...entries),
  );
  const headerWidth = Math.max(title.width, left + Math.max(...entries)) + ownLabelsWidth + padding;
  const size = {
    width: Math.max(left + extent.width + padding, headerWidth),
    height: headerHeight + extent.height + padding,
  };

  let x = size.width - padding / 2 - ownLabelsWidth;
  const labels = ownLabels.map((label) => {
    const placed = { ...label, x, y: (headerHeight - label.height) / 2 };
    x = getRight(placed) + padding / 2;
    return placed;
  });

  const offset = { x: left - extent.x, y: headerHeight - extent.y };
  const routes = openRoutes.map(({ edge, side, points }) => {
    const route = points.map((point) => translate(point, offset));
    const [first = origin, last = origin] = [route[0], route.at(-1)];
    return [
      edge,
      side === 'top' ? [{ ...first, y: 0 }, ...route] : [...route, { ...last, y: size.height }],
    ] as const;
  });
  const arrows = routes.flatMap(([edge, route]) =>
    edges.includes(edge) ? buildArrow(edge, 'branch', route) : [],
  );
  return {
    id: state.id,
    ...size,
    drawing: mergeDrawings(
      { states: [{ ...title, ...size, ...origin, state, isRegion }], labels, arrows },
      translateDrawing(inside, offset),
    ),
    innerRoutes: new Map(routes.filter(([edge]) => !edges.includes(edge))),
    isTopAligned: isRegion,
  };
}
