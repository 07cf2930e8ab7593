import { type SqlBool, sql } from 'kysely';
import type { Recipient } from '../requests/events.js';
import { type Database, withTables } from '../storage/database.js';
import { UserErased } from '../storage/erasure-fence.js';
import { hasRows, lockBatch } from '../storage/sql.js';
import type { Store } from '../storage/store.js';
import type { DeliverySettings } from './options.js';

// The limit on pushes from one enterprise to one person.

interface FloodsTable extends Recipient {
  /** JSON: for each request pushed since the last answer, the time of its last try. */
  pushes: string;
  muted_until: number;
  /** When the row no longer holds anything back. */
  expires_at: number;
}

export const floodsTable = 'stepup_floods';
const withFloods = withTables<{ [floodsTable]: FloodsTable }>;

const blank = { pushes: '{}', muted_until: 0, expires_at: 0 };

const lockRow = (transaction: Store, recipient: Recipient) =>
  transaction.fence
    .insert(withFloods(transaction), floodsTable, { ...recipient, ...blank })
    .onConflict((conflict) =>
      conflict.columns(['user_key', 'enterprise_key']).doUpdateSet({ user_key: recipient.user_key }),
    )
    .returning(['pushes', 'muted_until', 'expires_at'])
    .executeTakeFirstOrThrow(() => new UserErased());

async function update(store: Store, { user_key, enterprise_key }: Recipient, changes: Partial<FloodsTable>) {
  const all = withFloods(store).updateTable(floodsTable).set(changes);
  await all.where('user_key', '=', user_key).where('enterprise_key', '=', enterprise_key).execute();
}

/** Counts a request's push, or resolves why it is withheld. A retry within the window is not counted again. */
export async function admitPush(
  transaction: Store,
  recipient: Recipient,
  id: string,
  limit: DeliverySettings['floods'],
) {
  const now = Date.now();
  const row = await lockRow(transaction, recipient);
  if (row.muted_until > now) return 'muted';
  const others = Object.entries<number>(JSON.parse(row.pushes)).filter(
    ([other, at]) => other !== id && at > now - limit.windowMs,
  );
  if (others.length >= limit.pushes) return 'flood';
  const pushes = JSON.stringify(Object.fromEntries([...others, [id, now]]));
  await update(transaction, recipient, { pushes, expires_at: now + limit.windowMs });
  return undefined;
}

export async function mutePushes(transaction: Store, recipient: Recipient, until: number): Promise<void> {
  const { expires_at } = await lockRow(transaction, recipient);
  await update(transaction, recipient, { muted_until: until, expires_at: Math.max(expires_at, until) });
}

/** A mute stays in force. */
export const resetPushCount = (store: Store, recipient: Recipient) =>
  update(store, recipient, { pushes: '{}' });

/** Resolves how many rows it deleted. */
export async function pruneFloods(database: Database, now: number, count: number): Promise<number> {
  const db = withFloods(database);
  const lapsed = db
    .selectFrom(floodsTable)
    .select(['user_key', 'enterprise_key'])
    .where('expires_at', '<=', now);
  if (!(await hasRows(lapsed))) return 0;
  const isInBatch = sql<SqlBool>`(user_key, enterprise_key) in ${lockBatch(database, lapsed, count)}`;
  return Number((await db.deleteFrom(floodsTable).where(isInBatch).executeTakeFirst()).numDeletedRows);
}
