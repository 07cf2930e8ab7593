import { Problem } from '../runtime/refusals.js';
import type { Key } from '../storage/key.js';
import type { Route } from './route.js';

const windowMs = 60_000;

/** Each kind has the whole rate, so that no amount of reading or filming uses up the right to answer. */
export function rateKindOf({ method, takesFrames }: Route): string {
  if (method === 'GET') return 'reads';
  return takesFrames ? 'uploads of frames' : 'writes';
}

/** Returns the function that counts a request, and throws at one too many. */
export function createRateLimit(perMinute: number): (caller: Key, kind: string) => void {
  // Emptied every minute, so it never holds more than one minute's callers.
  const counts = new Map<string, number>();
  let windowStart = 0;

  return (caller, kind) => {
    const now = Date.now();
    if (now < windowStart || now >= windowStart + windowMs) {
      counts.clear();
      windowStart = now;
    }
    const count = (counts.get(`${kind}:${caller}`) ?? 0) + 1;
    if (count > perMinute) {
      throw new Problem(
        'rate-limited',
        `The limit is ${perMinute} ${kind} a minute.`,
        windowStart + windowMs - now,
      );
    }
    counts.set(`${kind}:${caller}`, count);
  };
}
