import { useEffect, useSyncExternalStore } from 'react';
import type { NotificationQuery } from '../adapters/types.js';
import type { StepUp, StepUpSnapshot } from '../engine/types.js';
import { toRecord } from '../protocol/objects.js';

/** Options of `useStepUp`. */
export interface UseStepUpOptions {
  /** Narrows the list. It is compared by value, so it may be written inline. */
  readonly query?: NotificationQuery | undefined;
  /** With `false`, the hook reads the snapshot without fetching, as for a screen that is out of view. Default true. */
  readonly watch?: boolean | undefined;
}

/** An engine that a host wrote itself may have no `watch`. */
type Watchable = StepUp & { watch?(this: void, query?: NotificationQuery): () => void };

// This is used on a server and while hydrating, so that the markup always matches and holds no user's requests.
const empty: StepUpSnapshot = Object.freeze({
  notifications: Object.freeze([]),
  invalid: Object.freeze([]),
  attempt: undefined,
  outcome: undefined,
});
const getEmpty = () => empty;

/**
 * Returns the engine's snapshot, and keeps it current while the component is mounted. It never disposes of the
 * engine.
 *
 * @example
 * ```tsx
 * import { useStepUp } from 'stepup-engine/react';
 *
 * export function Badge() {
 *   const { notifications } = useStepUp(stepUp);
 *   return <output>{notifications.length}</output>;
 * }
 * ```
 */
export function useStepUp(stepUp: StepUp, { query, watch = true }: UseStepUpOptions = {}): StepUpSnapshot {
  const queryText = JSON.stringify(query);
  useEffect(
    () => (watch ? startWatching(stepUp, queryText && JSON.parse(queryText)) : undefined),
    [stepUp, queryText, watch],
  );
  return useSyncExternalStore(stepUp.subscribe, stepUp.getSnapshot, getEmpty);
}

function startWatching(stepUp: Watchable, query: NotificationQuery | undefined): (() => void) | undefined {
  try {
    if (stepUp.watch) return stepUp.watch(query);
    // The error is ignored: a failed request keeps the old list, and the snapshot has no field for the failure.
    stepUp.getNotifications(query).catch(() => {});
  } catch (error) {
    // A screen can mount just after sign-out has disposed of the engine. It then shows an empty list instead of
    // crashing.
    if (toRecord(error).code !== 'disposed') throw error;
  }
  return undefined;
}
