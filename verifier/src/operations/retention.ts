import { hasEnded, table } from '../requests/conditions.js';
import type { Context } from '../runtime/context.js';
import { hour } from '../runtime/option-fields.js';
import { batchOf } from '../storage/batch.js';

/** Deletes requests that ended `retentionDays` ago and owe no callback. Resolves how many. */
export async function deleteSomeOld(
  { settings, store }: Context,
  now: number,
  count: number,
): Promise<number> {
  if (settings.retentionDays === undefined) return 0;
  const old = store.db
    .selectFrom(table)
    .select('seq')
    .where(hasEnded)
    .where('updated_at', '<=', Math.floor(now - settings.retentionDays * 24 * hour))
    .where('callback_due_at', 'is', null)
    .orderBy('updated_at');
  if (!(await old.limit(1).executeTakeFirst())) return 0;
  const deletion = store.db.deleteFrom(table).where('seq', 'in', batchOf(old, count, store.dialect));
  return Number((await deletion.executeTakeFirst()).numDeletedRows);
}
