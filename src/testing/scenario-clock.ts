import type { Clock } from '../engine/options.js';
import { defaultTimeouts } from '../machines/parts/tap.js';
import { createManualClock } from './manual-clock.js';

/**
 * Creates a manual clock that keeps only the attempt's timers, so that a scenario also works on a screen that
 * watches.
 */
export function createScenarioClock() {
  const time = createManualClock();
  // A scenario must be able to fire the expiry at any step, ahead of shorter timers. It is recognised as the only
  // timer that is longer than a prompt's.
  const expiries = new Map<unknown, () => void>();
  let latest: unknown;

  function clearTimeout(id: unknown): void {
    expiries.delete(id);
    time.clearTimeout(id);
  }

  const clock: Clock = {
    ...time,
    clearTimeout,
    setTimeout(callback, milliseconds) {
      const id = time.setTimeout(callback, milliseconds);
      latest = id;
      if (milliseconds > defaultTimeouts.prompt) expiries.set(id, callback);
      // The engine unrefs only the timer that removes expired requests from its list. That timer is not the
      // attempt's, so it is dropped.
      return Object.assign(id as object, { unref: () => clearTimeout(id) });
    },
  };

  return {
    ...time,
    clock,
    /** Drops the timer that was set last. */
    dropLatest: () => clearTimeout(latest),
    fireExpiry(): void {
      for (const expire of [...expiries.values()]) expire();
    },
  };
}
