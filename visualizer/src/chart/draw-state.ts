import type { ChartState } from './chart.js';
import {
  type Arrow,
  type Drawing,
  findPlacedState,
  measureDrawing,
  mergeDrawings,
  translateDrawing,
} from './drawing.js';
import { findEdges, isBackEdge } from './edges.js';
import { layOutWithElk, type StateDrawing } from './elk.js';
import { getCentre, getRight } from './geometry.js';
import { layOutLabel } from './label.js';
import { layOutStateBox } from './state-box.js';

const origin = { x: 0, y: 0 };
const headerHeight = 34;
const padding = 10;
const initialArrowLength = 22;

/** Draws one state. Its child states run from left to right, under a header that lists its own transitions. */
export async function drawState(state: ChartState, minWidth = 0): Promise<StateDrawing> {
  const { id } = state;
  if (state.children.length === 0) {
    const box = layOutStateBox(state, minWidth);
    return { ...box, id, drawing: mergeDrawings({ states: [{ ...box, ...origin, state }] }) };
  }

  const inside = await drawChildren(state);
  const extent = measureDrawing(inside);
  const initialState = findPlacedState(inside, state.initial?.id);
  // The initial child is centred in the main column, so that the main path runs straight through it.
  const left = Math.max(padding, minWidth / 2 - (initialState ? getCentre(initialState).x - extent.x : 0));
  const title = layOutStateBox({ ...state, description: undefined, role: undefined });
  const ownLabels = state.transitions.map((transition) => layOutLabel([transition], 'own'));
  const ownLabelsWidth = ownLabels.reduce((sum, label) => sum + label.width + padding / 2, 0);
  const size = {
    width: Math.max(left + extent.width + padding, title.width + ownLabelsWidth + padding),
    height: headerHeight + extent.height + padding,
  };

  let x = size.width - padding / 2 - ownLabelsWidth;
  const labels = ownLabels.map((label) => {
    const placed = { ...label, x, y: (headerHeight - label.height) / 2 };
    x = getRight(placed) + padding / 2;
    return placed;
  });
  const drawing = mergeDrawings(
    { states: [{ ...title, ...size, ...origin, state }], labels },
    translateDrawing(inside, { x: left - extent.x, y: headerHeight - extent.y }),
  );
  return { id, ...size, drawing };
}

async function drawChildren(parent: ChartState): Promise<Drawing> {
  const edges = findEdges(parent);
  const { drawing, routes } = await layOutWithElk(
    await Promise.all(parent.children.map((child) => drawState(child))),
    edges.map((edge) => {
      const [from, to] = isBackEdge(parent, edge) ? [edge.to, edge.from] : [edge.from, edge.to];
      return { from, to, label: layOutLabel(edge.transitions, 'on-arrow') };
    }),
    'RIGHT',
    16,
  );
  const arrows = edges.map((edge, index): Arrow => {
    const points = routes[index] ?? [];
    return { ...edge, kind: 'branch', points: isBackEdge(parent, edge) ? points.toReversed() : points };
  });
  const initialState = findPlacedState(drawing, parent.initial?.id);
  if (initialState) {
    const tip = { x: initialState.x, y: getCentre(initialState).y };
    arrows.push({
      kind: 'initial',
      transitions: [],
      points: [{ ...tip, x: tip.x - initialArrowLength }, tip],
    });
  }
  return mergeDrawings(drawing, { arrows });
}
