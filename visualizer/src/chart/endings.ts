import { type ChartState, flattenStates, type Transition } from './chart.js';
import { type Arrow, type Drawing, measureDrawing, mergeDrawings, type PlacedState } from './drawing.js';
import { type Box, getBottom, getBoundingBox, getCentre, getRight } from './geometry.js';
import { layOutLabel } from './label.js';

const gap = 14;
const cardGap = 6;

/**
 * Adds the transitions that end the attempt. Nearly every state has some, and separate arrows would hide the main
 * flow. So they are listed on a card beside their state, and their arrows join one vertical line, the trunk, that
 * leads to the final state. One that checks an answer first leaves the trunk at the state that holds the check.
 */
export function addEndings(
  root: ChartState,
  flow: Drawing,
  endings: readonly Transition[],
  fromAnyState: readonly Transition[],
  finalState: PlacedState,
): Drawing {
  const exits = flow.states.flatMap((state) => {
    const inside = flattenStates(state.state);
    const transitions = endings.filter(({ source }) => inside.some(({ id }) => id === source));
    return root.children.some(({ id }) => id === state.state.id) && transitions.length > 0
      ? { state, transitions }
      : [];
  });
  // A compound state needs no card, because its endings are already listed inside it.
  const isCompound = ({ state }: { state: PlacedState }) => state.state.children.length > 0;

  const simpleExits = exits.filter((exit) => !isCompound(exit));
  const width = Math.max(
    0,
    ...simpleExits.map(({ transitions }) => layOutLabel(transitions, 'ending').width),
  );
  let nextFreeY = Number.NEGATIVE_INFINITY;
  const cards = simpleExits
    .sort((a, b) => a.state.y - b.state.y)
    .map(({ state, transitions }) => {
      const label = layOutLabel(transitions, 'ending', width);
      const y = Math.max(getCentre(state).y - label.height / 2, nextFreeY);
      nextFreeY = y + label.height + cardGap;
      return { ...label, x: 0, y, transitions, start: { x: getRight(state), y: getCentre(state).y } };
    });
  const x = Math.max(0, ...cards.map((card) => findFreeX(flow, card)));
  const column = cards.map((card) => ({ ...card, x }));

  const anyStateLabel = layOutLabel(fromAnyState, 'any-state');
  const anyStateRow = {
    ...anyStateLabel,
    x: 0,
    y: Math.max(nextFreeY, getCentre(finalState).y - gap - anyStateLabel.height),
  };
  const anyStateMinX = findFreeX(flow, anyStateRow);
  const trunkX =
    Math.max(getRight(measureDrawing(flow)), x + width, anyStateMinX + anyStateLabel.width) + gap;
  const anyStateCard = { ...anyStateRow, x: Math.max(anyStateMinX, trunkX - 2 * gap - anyStateLabel.width) };

  const starts = [
    ...column,
    ...exits
      .filter(isCompound)
      .map(({ state, transitions }) => ({ transitions, start: { x: getRight(state), y: state.y + 17 } })),
    { transitions: fromAnyState, start: { x: getRight(anyStateCard), y: getCentre(anyStateCard).y } },
  ];
  const findDestination = ({ targets }: Transition) =>
    flow.states.find(({ state }) => flattenStates(state).some(({ id }) => targets.includes(id)));
  const arrows = starts.flatMap(({ transitions, start }) =>
    [...new Set(transitions.flatMap((transition) => findDestination(transition) ?? []))].map(
      (destination): Arrow => {
        const arrival = { x: getRight(destination), y: getCentre(destination).y };
        return {
          kind: 'ending',
          transitions: transitions.filter((transition) => findDestination(transition) === destination),
          points: [start, { ...start, x: trunkX }, { ...arrival, x: trunkX }, arrival],
        };
      },
    ),
  );
  return mergeDrawings(flow, {
    arrows,
    labels: fromAnyState.length > 0 ? [...column, anyStateCard] : column,
  });
}

/** Finds the smallest x at which the card is to the right of everything else at its height. */
function findFreeX({ states, labels, arrows }: Drawing, card: Box): number {
  const corners = arrows.flatMap(({ points }) => points.map((point) => getBoundingBox([point])));
  const neighbours = [...states, ...labels, ...corners].filter(
    (box) => box.y < getBottom(card) + 2 && getBottom(box) > card.y - 2,
  );
  return Math.max(0, ...neighbours.map(getRight)) + gap;
}
