import { useEffect, useSyncExternalStore } from 'react';
import type { NotificationQuery } from '../adapters/types.js';
import type { StepUp, StepUpSnapshot } from '../engine/types.js';
import { toRecord } from '../protocol/objects.js';

/** What `useStepUp` watches. */
export interface UseStepUpOptions {
  /** Narrows the list. It is compared by value, so it may be written inline. */
  readonly query?: NotificationQuery | undefined;
  /** False only reads the snapshot, as for a screen that is out of view. Default true. */
  readonly watch?: boolean | undefined;
}

/** An engine that a host wrote itself may have no `watch`. */
type Watchable = StepUp & { watch?(this: void, query?: NotificationQuery): () => void };

// The same on a server and while hydrating: the markup always matches, and holds nobody's requests.
const empty: StepUpSnapshot = Object.freeze({
  notifications: Object.freeze([]),
  invalid: Object.freeze([]),
  attempt: undefined,
  outcome: undefined,
});
const getEmpty = () => empty;

/** The engine's snapshot, kept current while the component is mounted. It never disposes of the engine. */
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
    // A listing that fails keeps the old list, which is all that the snapshot can show.
    stepUp.getNotifications(query).catch(() => {});
  } catch (error) {
    // A screen can mount just after sign-out. It shows an empty list, and must not take the app down.
    if (toRecord(error).code !== 'disposed') throw error;
  }
  return undefined;
}
