import { sql } from 'kysely';
import { isActive, table } from '../requests/conditions.js';
import type { Context } from '../runtime/context.js';
import { countErasures } from '../sessions/erasures.js';
import { hasFailed } from './failed-callbacks.js';
import type { Metrics } from './types.js';

/** Each count reads a partial index, so its cost does not grow with the history. */
export async function readMetrics({ store, live }: Context): Promise<Metrics> {
  const { db } = store;
  const all = db.selectFrom(table).select(sql<number>`count(*)`.as('total'));
  const pending = all.where(isActive).where('expires_at', '>', Date.now());
  const counts = await db
    .selectNoFrom([
      sql<number>`${pending}`.as('pendingRequests'),
      sql<number>`${pending.where('push_due_at', 'is not', null)}`.as('pendingPushes'),
      sql<number>`${all.where('callback_due_at', 'is not', null)}`.as('pendingCallbacks'),
      sql<number>`${all.where(hasFailed)}`.as('failedCallbacks'),
    ])
    .executeTakeFirstOrThrow();
  return { ...counts, pendingErasures: await countErasures(store), waiting: live.waiting };
}
