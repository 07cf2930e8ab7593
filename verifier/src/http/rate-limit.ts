import { Problem } from '../runtime/refusals.js';
import type { Key } from '../storage/key.js';
import type { AuthenticatedRoute } from './route.js';

const windowMs = 60_000;

/** Each class has a limit of its own, so that reads and uploads cannot use up the right to answer. */
export function classifyForRateLimit({ method, takesFrames }: AuthenticatedRoute): string {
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
      const retryAfterMs = windowStart + windowMs - now;
      throw new Problem('rate-limited', `The limit is ${perMinute} ${kind} a minute.`, retryAfterMs);
    }
    counts.set(`${kind}:${caller}`, count);
  };
}
