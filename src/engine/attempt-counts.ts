import type { AttemptCount, AttemptCounts } from '../machines/parts/method.js';
import type { Settings } from './options.js';
import { startStopwatch } from './stopwatch.js';

/** Keeps one notification's counts, so that tapping again gives no new attempts until a lock has ended. */
export function createAttemptCounts({ clock, maxPasswordAttempts }: Settings): AttemptCounts {
  const counts = new Map<string, AttemptCount & { readonly elapsed: () => number }>();
  return {
    read(name, maxAttempts = maxPasswordAttempts) {
      const count = counts.get(name);
      const retryAfterMs =
        count?.retryAfterMs === undefined ? undefined : Math.ceil(count.retryAfterMs - count.elapsed());
      return !count || (retryAfterMs ?? 1) <= 0
        ? { attemptsLeft: maxAttempts }
        : { attemptsLeft: count.attemptsLeft, retryAfterMs };
    },
    save(name, { attemptsLeft, retryAfterMs }) {
      counts.set(name, { attemptsLeft, retryAfterMs, elapsed: startStopwatch(clock) });
    },
  };
}
