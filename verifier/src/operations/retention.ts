import { type SqlBool, sql } from 'kysely';
import { hasEnded, table } from '../requests/conditions.js';
import type { Context } from '../runtime/context.js';
import type { Chore } from '../runtime/housekeeping.js';
import { hour } from '../runtime/option-fields.js';
import { batchOf } from '../storage/batch.js';

/** A callback that was given up is still owed: its request is all that the bank can learn the answer from. */
const owesNoCallback = sql<SqlBool>`callback_due_at is null and coalesce(callback_status, '') <> 'FAILED'`;

/** A search passes over every old request that is kept, so the next waits this many times as long as it took. */
const restFactor = 20;
const maxRestMs = 30_000;

/** Makes the chore that deletes requests which ended `retentionDays` ago and owe no callback. */
export function createRetentionChore({ settings, store, scrubber }: Context): Chore {
  let restUntil = 0;
  return async (now, count) => {
    const startedAt = performance.now();
    if (settings.retentionDays === undefined || startedAt < restUntil) return 0;
    const old = store.db
      .selectFrom(table)
      .select('seq')
      .where(hasEnded)
      .where('updated_at', '<=', Math.floor(now - settings.retentionDays * 24 * hour))
      .where(owesNoCallback)
      .orderBy('updated_at');
    const hasFound = await old.limit(1).executeTakeFirst();
    const deletion = store.db.deleteFrom(table).where('seq', 'in', batchOf(old, count, store.dialect));
    const deleted = hasFound ? Number((await deletion.executeTakeFirst()).numDeletedRows) : 0;
    if (deleted < count)
      restUntil = startedAt + Math.min(restFactor * (performance.now() - startedAt), maxRestMs);
    if (deleted > 0) await scrubber.emptyLog();
    return deleted;
  };
}
