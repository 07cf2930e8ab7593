import type { ChartState, Transition } from './chart.js';
import { type Box, getBoundingBox, type Point, translate } from './geometry.js';
import type { Label } from './label.js';
import type { StateBox } from './state-box.js';

/** The positioned states, arrows and labels of a chart, or of the inside of one state. */
export interface Drawing {
  /** A parent state comes before its children, so that it is painted behind them. */
  readonly states: readonly PlacedState[];
  readonly arrows: readonly Arrow[];
  readonly labels: readonly (Label & Point)[];
}

export type PlacedState = StateBox & Point & { readonly state: ChartState; readonly isRegion?: boolean };

export interface Arrow {
  readonly kind: 'main' | 'branch' | 'ending' | 'initial';
  readonly transitions: readonly Transition[];
  readonly points: readonly Point[];
}

export const mergeDrawings = (...drawings: Partial<Drawing>[]): Drawing => ({
  states: drawings.flatMap(({ states = [] }) => states),
  arrows: drawings.flatMap(({ arrows = [] }) => arrows),
  labels: drawings.flatMap(({ labels = [] }) => labels),
});

export const translateDrawing = ({ states, arrows, labels }: Drawing, by: Point): Drawing => ({
  states: states.map((state) => translate(state, by)),
  arrows: arrows.map((arrow) => ({ ...arrow, points: arrow.points.map((point) => translate(point, by)) })),
  labels: labels.map((label) => translate(label, by)),
});

export const measureDrawing = ({ states, arrows, labels }: Drawing): Box =>
  getBoundingBox([...states, ...labels, ...arrows.flatMap(({ points }) => points)]);

export const findPlacedState = ({ states }: Drawing, id: string | undefined) =>
  states.find(({ state }) => state.id === id);
