import type { Database } from '../storage/database.js';
import { type ErasureFence, userErased } from '../storage/erasure-fence.js';
import type { Key } from '../storage/key.js';
import type { CountsTable } from './schema.js';

export type Counter = Omit<CountsTable, 'user_key' | 'method'>;

const table = 'stepup_tallies';
const columns = ['failures', 'pending', 'pending_until', 'locked_until'] as const;
const blank: Counter = { failures: 0, pending: 0, pending_until: 0, locked_until: 0 };

/** Failures and locks, for each user and method. */
export class Counts {
  readonly #db: Database;
  readonly #fence: ErasureFence;

  constructor(db: Database, fence: ErasureFence) {
    this.#db = db;
    this.#fence = fence;
  }

  async read(user: Key, method: string): Promise<Counter> {
    const query = this.#db
      .selectFrom(table)
      .select(columns)
      .where('user_key', '=', user)
      .where('method', '=', method);
    return (await query.executeTakeFirst()) ?? blank;
  }

  /** Reads it, and keeps every other instance from it until the transaction ends. */
  hold(user: Key, method: string): Promise<Counter> {
    return this.#fence
      .insert(this.#db, table, { user_key: user, method, ...blank })
      .onConflict((conflict) => conflict.columns(['user_key', 'method']).doUpdateSet({ method }))
      .returning(columns)
      .executeTakeFirstOrThrow(userErased);
  }

  async write(user: Key, method: string, counter: Counter): Promise<void> {
    await this.#db
      .updateTable(table)
      .set(counter)
      .where('user_key', '=', user)
      .where('method', '=', method)
      .execute();
  }

  /** Forgets the checks in progress too. */
  async remove(user: Key, method: string): Promise<void> {
    await this.#db.deleteFrom(table).where('user_key', '=', user).where('method', '=', method).execute();
  }

  /** One method, or all. Checks in progress keep their places. */
  async clear(user: Key, method?: string): Promise<void> {
    const all = this.#db
      .updateTable(table)
      .set({ failures: 0, locked_until: 0 })
      .where('user_key', '=', user);
    await (method === undefined ? all : all.where('method', '=', method)).execute();
  }
}
