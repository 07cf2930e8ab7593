import type { Call } from '../http/route.js';
import { clearCounters, lockCounter, writeCounter } from '../locks/counters.js';
import type { CodeSettings } from './options.js';

// Sends are kept in a lock's counter, so that every instance shares them, and `unlock` and `eraseUser` cover them.
// Its `failures` are the sends without a right code, and its `pending_until` is the time of the last one.

const toCounterName = (method: string) => `send:${method}`;

/** Counts one send, if the limit allows it. `waitMs` is how long the next one must wait. */
export function reserveSend(
  { store, caller }: Call,
  method: string,
  settings: CodeSettings,
): Promise<{ readonly isAllowed: boolean; readonly waitMs: number }> {
  const { resendAfterMs, maxSends, lockMs } = settings;
  const name = toCounterName(method);
  return store.transaction(async (transaction) => {
    const {
      failures,
      pending_until: sentAt,
      locked_until,
    } = await lockCounter(transaction, caller.key, name);
    const now = Date.now();
    const retryAfterMs = Math.max(locked_until, failures > 0 ? sentAt + resendAfterMs : 0) - now;
    if (retryAfterMs > 0) return { isAllowed: false, waitMs: retryAfterMs };
    const sends = (now - sentAt < lockMs ? failures : 0) + 1;
    const isLast = sends >= maxSends;
    const counter = {
      failures: sends,
      pending: 0,
      pending_until: now,
      locked_until: isLast ? now + lockMs : 0,
    };
    await writeCounter(transaction, caller.key, name, counter);
    return { isAllowed: true, waitMs: Math.max(resendAfterMs, isLast ? lockMs : 0) };
  });
}

/** A right code shows that the messages reach the person, whose next request needs a new code at once. */
export const forgetSends = ({ store, caller }: Call, method: string): Promise<void> =>
  clearCounters(store, caller.key, toCounterName(method));
