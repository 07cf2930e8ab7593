import { type SqlBool, sql } from 'kysely';
import { table } from '../requests/conditions.js';
import { columns, fromRow } from '../requests/stored-notification.js';
import { idIn, statusRecordOf } from '../requests/wire.js';
import type { Context } from '../runtime/context.js';
import { keyOf } from '../storage/key.js';
import type { FailedCallback, Operations } from './types.js';

export const hasFailed = sql<SqlBool>`callback_status = 'FAILED'`;

export async function listFailedCallbacks(
  { store: { db } }: Context,
  { enterpriseId, after }: Parameters<Operations['listFailedCallbacks']>[0] = {},
): Promise<FailedCallback[]> {
  let failed = db.selectFrom(table).select(columns).where(hasFailed).orderBy('seq', 'desc').limit(100);
  if (enterpriseId !== undefined) failed = failed.where('enterprise_key', '=', keyOf(enterpriseId));
  if (after !== undefined)
    failed = failed.where(
      'seq',
      '<',
      db
        .selectFrom(table)
        .select('seq')
        .where('id', '=', keyOf(idIn(after))),
    );
  return (await failed.execute()).map(fromRow).map((notification) => ({
    ...statusRecordOf(notification),
    enterprise_id: notification.request.enterprise_id,
  }));
}

export async function resendCallback({ store, log, sendCallbacks }: Context, id: string): Promise<boolean> {
  const row = await store.db
    .updateTable(table)
    .set({ callback_status: 'PENDING', callback_due_at: Date.now(), callback_tries: 0 })
    .where('id', '=', keyOf(idIn(id)))
    .where(hasFailed)
    .returning(['id', 'enterprise_key'])
    .executeTakeFirst();
  if (!row) return false;
  log({ level: 'info', event: 'callback-resent', notificationId: row.id });
  sendCallbacks(row.enterprise_key);
  return true;
}
