import type { Caller, Context } from '../runtime/context.js';
import { callHook, idFrom } from '../runtime/hooks.js';
import { Problem } from '../runtime/refusals.js';
import { type Key, keyOf } from '../storage/key.js';

const windowMs = 60_000;

/** Lets in those whom the host's hook knows, each up to a number of requests a minute, before any body is read. */
export function createAuthenticator(
  context: Context,
  hook: 'authenticateUser' | 'authenticateEnterprise',
  perMinute: number,
): (request: Request) => Promise<Caller> {
  const authenticate = context.settings[hook];
  // Emptied every minute, so it never holds more than one minute's callers.
  const counts = new Map<Key, number>();
  let windowStart = 0;

  return async (request) => {
    const id = idFrom(context, hook, await callHook(context, hook, () => authenticate(request)));
    if (id === undefined) throw new Problem('unauthenticated', 'The credentials are missing or wrong.');

    const [key, now] = [keyOf(id), Date.now()];
    if (now < windowStart || now >= windowStart + windowMs) {
      counts.clear();
      windowStart = now;
    }
    const count = (counts.get(key) ?? 0) + 1;
    if (count > perMinute) {
      throw new Problem(
        'rate-limited',
        `The limit is ${perMinute} requests a minute.`,
        windowStart + windowMs - now,
      );
    }
    counts.set(key, count);
    return { id, key, request };
  };
}
