import { sql } from 'kysely';
import { columns, fromRow, type StoredNotification } from '../requests/notifications-table.js';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';

/** A callback that this instance is to send. `callback_tries` counts this try too. */
export type Claim = StoredNotification & { readonly callback_tries: number };

const table = 'stepup_notifications';

/** Callbacks that wait to be sent. */
export class Outbox {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  /** Claiming only postpones a callback, so it falls due again by itself if this instance dies. */
  async claim(now: number, until: number, count: number): Promise<Claim[]> {
    const due = this.#db
      .selectFrom(table)
      .select('seq')
      .where('callback_due_at', '<=', now)
      .orderBy('callback_due_at');
    const rows = await this.#db
      .updateTable(table)
      .set({ callback_due_at: until, callback_tries: sql<number>`callback_tries + 1` })
      .where('seq', 'in', batchOf(due, count, this.#dialect))
      .returning([...columns, 'callback_tries'])
      .execute();
    return rows.map(fromRow);
  }

  async delivered({ id }: Claim): Promise<void> {
    await this.#db
      .updateTable(table)
      .set({ callback_status: 'DELIVERED', callback_due_at: null })
      .where('id', '=', id)
      .execute();
  }

  /** Without `retryAt` it is given up. Changes nothing where another instance has claimed it since. */
  async failed({ id, callback_tries }: Claim, retryAt: number | undefined): Promise<void> {
    await this.#db
      .updateTable(table)
      .set({
        callback_status: retryAt === undefined ? 'FAILED' : 'PENDING',
        callback_due_at: retryAt ?? null,
      })
      .where('id', '=', id)
      .where('callback_status', '=', 'PENDING')
      .where('callback_tries', '=', callback_tries)
      .execute();
  }
}
