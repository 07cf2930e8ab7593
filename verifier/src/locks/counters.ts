import { type Database, withTables } from '../storage/database.js';
import { UserErased } from '../storage/erasure-fence.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';

/** One user's failures and lock, for one method. */
export interface Counter {
  failures: number;
  /** Checks that began and have no result yet. */
  pending: number;
  /** When those count as failures, because their instance has died. */
  pending_until: number;
  locked_until: number;
}

export const countersTable = 'stepup_tallies';
const withCounters = withTables<{ [countersTable]: Counter & { user_key: Key; method: string } }>;
const columns = ['failures', 'pending', 'pending_until', 'locked_until'] as const;
const blank: Counter = { failures: 0, pending: 0, pending_until: 0, locked_until: 0 };

const selectCounters = (database: Database, user: Key) =>
  withCounters(database).selectFrom(countersTable).where('user_key', '=', user);
const updateCounters = (database: Database, user: Key) =>
  withCounters(database).updateTable(countersTable).where('user_key', '=', user);

export const readCounter = async (database: Database, user: Key, method: string): Promise<Counter> =>
  (await selectCounters(database, user).select(columns).where('method', '=', method).executeTakeFirst()) ??
  blank;

/** Reads a counter, and keeps every other instance from it until the transaction ends. */
export const lockCounter = (transaction: Store, user: Key, method: string): Promise<Counter> =>
  transaction.fence
    .insert(withCounters(transaction), countersTable, { user_key: user, method, ...blank })
    .onConflict((conflict) => conflict.columns(['user_key', 'method']).doUpdateSet({ method }))
    .returning(columns)
    .executeTakeFirstOrThrow(() => new UserErased());

export async function writeCounter(database: Database, user: Key, method: string, counter: Counter) {
  await updateCounters(database, user).set(counter).where('method', '=', method).execute();
}

/** Forgets the checks in progress too. */
export async function deleteCounter(database: Database, user: Key, method: string): Promise<void> {
  const own = withCounters(database).deleteFrom(countersTable).where('user_key', '=', user);
  await own.where('method', '=', method).execute();
}

/** Clears the failures and the lock of one method, or of all. Checks in progress keep their attempts. */
export async function clearCounters(database: Database, user: Key, method?: string): Promise<void> {
  const all = updateCounters(database, user).set({ failures: 0, locked_until: 0 });
  await (method === undefined ? all : all.where('method', '=', method)).execute();
}

export async function listLocks(database: Database, user: Key) {
  const locks = selectCounters(database, user).where('locked_until', '>', Date.now()).orderBy('method');
  const rows = await locks.select(['method', 'locked_until']).execute();
  return rows.map(({ method, locked_until }) => ({ method, lockedUntil: locked_until }));
}
