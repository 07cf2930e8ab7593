import { type SqlBool, sql } from 'kysely';
import { withTables } from '../storage/database.js';
import { hasNoMark, type MarkValues } from '../storage/erasure-fence.js';
import { hashToKey, type Key } from '../storage/key.js';
import { prepared } from '../storage/sql.js';
import type { Store } from '../storage/store.js';
import {
  isActive,
  type NotificationsTable,
  nextChangeMark,
  notificationsTable,
  type RequestTables,
  selectRequests,
} from './table.js';

const newColumns = [
  'id',
  'enterprise_key',
  'user_key',
  'created_at',
  'expires_at',
  'request',
  'search_text',
  'callback_status',
  'match_number',
  'idempotency_key',
  'push_user',
  'push_due_at',
] as const;
export type NewRow = Pick<NotificationsTable, (typeof newColumns)[number]>;

const prepareInsert = (counted: 'user' | 'user and enterprise') =>
  prepared((database, values: NewRow & MarkValues & { maxPending: number }) => {
    let pending = selectRequests(database)
      .select(sql`count(*)`.as('total'))
      .where('user_key', '=', values.user_key)
      .where(isActive)
      .where('expires_at', '>', values.created_at);
    if (counted !== 'user') pending = pending.where('enterprise_key', '=', values.enterprise_key);
    const row = sql.join([
      ...newColumns.map((name) => values[name]),
      values.created_at,
      nextChangeMark(database),
    ]);
    return withTables<RequestTables>(database)
      .insertInto(notificationsTable)
      .columns([...newColumns, 'updated_at', 'change_mark', 'status', 'delivery_status'])
      .expression(
        sql<SqlBool>`select ${row}, 'ACTIVE', 'NONE' where ${pending} < ${values.maxPending} and ${hasNoMark(values)}`,
      )
      .onConflict((conflict) => conflict.doNothing());
  });
const insertFarFromLimit = prepareInsert('user');
const insertNearLimit = prepareInsert('user and enterprise');

/** More than the number of inserts that can run at once, none of which sees the others. */
const margin = 1000;

/**
 * Stores a request, unless its idempotency key is taken, the user was erased meanwhile, or they have `maxPending` pending from
 * this enterprise. Far from the limit that takes one statement and an index; near it, inserts take turns so that the
 * count is exact.
 */
export async function insertRequest(store: Store, row: NewRow, maxPending: number): Promise<boolean> {
  const values = { ...row, ...store.fence.markValues(row.user_key) };
  const quick = await insertFarFromLimit(store, { ...values, maxPending: maxPending - margin });
  if (quick.numAffectedRows) return true;
  return store.transaction(async (transaction) => {
    if (transaction.dialect === 'postgres') {
      const lock = Buffer.from(hashToKey(row.user_key), 'base64url').readIntBE(0, 6);
      await sql`select pg_advisory_xact_lock(${lock})`.execute(transaction.db);
    }
    return Boolean((await insertNearLimit(transaction, { ...values, maxPending })).numAffectedRows);
  });
}

export const findByIdempotencyKey = prepared((database, { enterprise, key }: { enterprise: Key; key: Key }) =>
  selectRequests(database)
    .select(['id', 'match_number', 'request'])
    .where('enterprise_key', '=', enterprise)
    .where('idempotency_key', '=', key),
);
