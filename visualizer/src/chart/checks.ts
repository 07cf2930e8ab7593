import { type ChartState, flattenStates, isFlowchart } from './chart.js';

// Before a level fails, it may ask the server about an earlier answer. Nearly every state has a transition to those
// checks and few attempts take one, so they are folded away until they matter.

const checkPaths = ['submitting.checkingAnswer', 'submitting.checkingRequest'];

export const listChecks = (root: ChartState) =>
  isFlowchart(root) ? flattenStates(root).filter(({ path }) => checkPaths.includes(path)) : [];

/** Returns the chart without its checks and the transitions that lead to them. */
export function foldChecks(root: ChartState): ChartState {
  const checkIds = listChecks(root).map(({ id }) => id);

  function fold(state: ChartState): ChartState {
    const children = state.children.filter(({ id }) => !checkIds.includes(id)).map(fold);
    const kept = state.transitions.filter(({ targets }) => !targets.some((id) => checkIds.includes(id)));
    const transitions = kept.map((transition) => {
      const isAlone = kept.filter(({ event }) => event === transition.event).length === 1;
      return isAlone && transition.guard === 'else' ? { ...transition, guard: undefined } : transition;
    });
    return { ...state, children, transitions, initial: children.find(({ id }) => id === state.initial?.id) };
  }
  return checkIds.length > 0 ? fold(root) : root;
}
