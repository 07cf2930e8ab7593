import { describe } from '../engine.js';
import type { Context } from '../runtime/context.js';
import { keyOf } from '../storage/key.js';
import { eraseUser } from './erase-user.js';
import { listFailedCallbacks, resendCallback } from './failed-callbacks.js';
import { readMetrics } from './metrics.js';
import type { Operations } from './types.js';

/** A number would match nobody, and an erasure would then seem to have worked. */
function text(name: string, value: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new TypeError(`${name}: found ${describe(value)}; expected text.`);
}

export const operationsOf = (context: Context): Operations => ({
  metrics: () => readMetrics(context),
  listLocks: async (userId) => {
    const locks = await context.store.db
      .selectFrom('stepup_tallies')
      .select(['method', 'locked_until'])
      .where('user_key', '=', keyOf(text('userId', userId)))
      .where('locked_until', '>', Date.now())
      .orderBy('method')
      .execute();
    return locks.map(({ method, locked_until }) => ({ method, lockedUntil: locked_until }));
  },
  listFailedCallbacks: (query) => listFailedCallbacks(context, query),
  resendCallback: async (id) => resendCallback(context, text('notificationId', id)),
  eraseUser: async (userId) => eraseUser(context, text('userId', userId)),
});
