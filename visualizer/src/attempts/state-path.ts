import type { Step } from './session.js';

// A path is the names from the root down, as in `submitting.sending`. A dot within a name is escaped, as in XState.

const emptyName = '\\0';

export const joinPath = (path: string, name: string) =>
  `${path && `${path}.`}${name.replace(/[.\\]/g, '\\$&') || emptyName}`;

/** Names a state with its parent. A whole path is too long to read in a deep chart. */
export const formatPath = (path: string) =>
  (path.match(/(?:\\.|[^.])+/gs) ?? [])
    .slice(-2)
    .map((name) => (name === emptyName ? '' : name.replace(/\\(.)/gs, '$1')))
    .join('.');

export const isWithin = (path: string, ancestor: string) =>
  ancestor === '' || `${path}.`.startsWith(`${ancestor}.`);

/** Lists the paths of the innermost states in one of XState's state values. */
export function listLeafPaths(value: unknown, path = ''): string[] {
  if (typeof value === 'string') return [joinPath(path, value)];
  const leaves = Object.entries(value ?? {}).flatMap(([name, inner]) =>
    listLeafPaths(inner, joinPath(path, name)),
  );
  return leaves.length > 0 ? leaves : [path];
}

export const listActivePaths = (step: Step | undefined) =>
  step ? [step.state, ...(step.parallelStates ?? [])] : [];
