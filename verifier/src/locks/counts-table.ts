import type { Database } from '../storage/database.js';
import type { Key } from '../storage/key.js';
import type { CountsTable } from './schema.js';

export type Counter = Omit<CountsTable, 'user_key' | 'method'>;

const table = 'stepup_tallies';
const columns = ['failures', 'pending', 'pending_until', 'locked_until'] as const;
const blank: Counter = { failures: 0, pending: 0, pending_until: 0, locked_until: 0 };

/** Failures and locks, for each user and method. */
export class Counts {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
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
    return this.#db
      .insertInto(table)
      .values({ user_key: user, method, ...blank })
      .onConflict((conflict) => conflict.columns(['user_key', 'method']).doUpdateSet({ method }))
      .returning(columns)
      .executeTakeFirstOrThrow();
  }

  async write(user: Key, method: string, counter: Counter): Promise<void> {
    await this.#db
      .updateTable(table)
      .set(counter)
      .where('user_key', '=', user)
      .where('method', '=', method)
      .execute();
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
