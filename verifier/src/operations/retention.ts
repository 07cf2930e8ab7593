import { type SqlBool, sql } from 'kysely';
import { deleteRequests, hasEnded, selectRequests } from '../requests/table.js';
import type { Chore } from '../runtime/housekeeping.js';
import { hour } from '../runtime/option-fields.js';
import type { Database } from '../storage/database.js';
import type { Scrubber } from '../storage/scrubber.js';
import { hasRows, lockBatch } from '../storage/sql.js';

/** A callback that was given up is still owed: its request is all that the bank can learn the answer from. */
const owesNoCallback = sql<SqlBool>`callback_due_at is null and coalesce(callback_status, '') <> 'FAILED'`;

/** A search passes over every old request that is kept, so the next waits this many times as long as it took. */
const pauseFactor = 20;
const maxPauseMs = 30_000;

/** Makes the chore that deletes requests which ended `retentionDays` ago and owe no callback. */
export function createRetentionChore(database: Database, scrubber: Scrubber, retentionDays?: number): Chore {
  let pausedUntil = 0;
  return async (now, count) => {
    const startedAt = performance.now();
    if (retentionDays === undefined || startedAt < pausedUntil) return 0;
    const old = selectRequests(database)
      .select('seq')
      .where(hasEnded)
      .where('updated_at', '<=', Math.floor(now - retentionDays * 24 * hour))
      .where(owesNoCallback)
      .orderBy('updated_at');
    const deletion = deleteRequests(database).where('seq', 'in', lockBatch(database, old, count));
    const deleted = (await hasRows(old)) ? Number((await deletion.executeTakeFirst()).numDeletedRows) : 0;
    if (deleted < count)
      pausedUntil = startedAt + Math.min(pauseFactor * (performance.now() - startedAt), maxPauseMs);
    if (deleted > 0) await scrubber.emptyLog();
    return deleted;
  };
}
