import { type SqlBool, sql } from 'kysely';
import { hasNoMark, type MarkValues } from '../storage/erasure-fence.js';
import { hashOf, type Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { changeMark, isActive, table } from './conditions.js';
import { prepared } from './prepared.js';
import type { NotificationsTable } from './schema.js';

const given = [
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
export type NewRow = Pick<NotificationsTable, (typeof given)[number]>;

const insertBelow = (counted: 'user' | 'user and enterprise') =>
  prepared((db, values: NewRow & MarkValues & { most: number }, dialect) => {
    let pending = db
      .selectFrom(table)
      .select(sql`count(*)`.as('total'))
      .where('user_key', '=', values.user_key)
      .where(isActive)
      .where('expires_at', '>', values.created_at);
    if (counted !== 'user') pending = pending.where('enterprise_key', '=', values.enterprise_key);
    const row = sql.join([...given.map((name) => values[name]), values.created_at, changeMark(dialect)]);
    return db
      .insertInto(table)
      .columns([...given, 'updated_at', 'change_mark', 'status', 'delivery_status'])
      .expression(
        sql<SqlBool>`select ${row}, 'ACTIVE', 'NONE' where ${pending} < ${values.most} and ${hasNoMark(values)}`,
      )
      .onConflict((conflict) => conflict.doNothing());
  });
const [insertFarBelow, insertJustBelow] = [insertBelow('user'), insertBelow('user and enterprise')];

/** More than the inserts that can run at once, each blind to the others. */
const margin = 1000;

/**
 * Stores it, unless its idempotency key is taken, the user was erased meanwhile, or they have `most` pending from
 * this enterprise. Far from the limit that takes one statement and an index; near it, inserts take turns so that the
 * count is exact.
 */
export async function insert(store: Store, row: NewRow, most: number): Promise<boolean> {
  const values = { ...row, ...store.fence.markValues(row.user_key) };
  const quick = await insertFarBelow(store.db, store.dialect, { ...values, most: most - margin });
  if (quick.numAffectedRows) return true;
  return store.transaction(async ({ db, dialect }) => {
    if (dialect === 'postgres') {
      const lock = Buffer.from(hashOf(row.user_key), 'base64url').readIntBE(0, 6);
      await sql`select pg_advisory_xact_lock(${lock})`.execute(db);
    }
    return Boolean((await insertJustBelow(db, dialect, { ...values, most })).numAffectedRows);
  });
}

const byIdempotencyKey = prepared((db, { enterprise, key }: { enterprise: Key; key: Key }) =>
  db
    .selectFrom(table)
    .select(['id', 'match_number', 'request'])
    .where('enterprise_key', '=', enterprise)
    .where('idempotency_key', '=', key),
);

export const findByIdempotencyKey = async ({ db, dialect }: Store, enterprise: Key, key: Key) =>
  (await byIdempotencyKey(db, dialect, { enterprise, key })).rows[0];
