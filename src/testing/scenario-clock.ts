import type { Clock } from '../engine/options.js';
import { defaultTimeouts } from '../machines/parts/tap.js';
import { createManualClock } from './manual-clock.js';

/** A manual clock that holds the attempt's timers alone, so that a scenario also runs under a screen that watches. */
export function createScenarioClock() {
  const time = createManualClock();
  // Expiry has to come at any step, ahead of shorter timers. Its timer is the only one longer than a prompt's.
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
      // The engine unrefs the timer that takes expired requests off its list, which outlives any attempt.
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
