import { sql } from 'kysely';
import { table } from '../requests/conditions.js';
import { columns, fromRow } from '../requests/stored-notification.js';
import { statusRecordOf } from '../requests/wire.js';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import type { Key } from '../storage/key.js';

/** A callback that this instance is to send. */
export interface Claim {
  readonly id: string;
  readonly url: string;
  readonly enterpriseId: string;
  readonly body: string;
  /** This one too. */
  readonly tries: number;
}

/** Callbacks that wait to be sent. */
export class Outbox {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  async enterprisesDue(now: number): Promise<Key[]> {
    const due = this.#db.selectFrom(table).select('enterprise_key').where('callback_due_at', '<=', now);
    return (await due.distinct().execute()).map(({ enterprise_key }) => enterprise_key);
  }

  /** Claiming only postpones a callback, so it falls due again by itself if this instance dies. */
  async claim(enterprise: Key, now: number, until: number, count: number): Promise<Claim[]> {
    const due = this.#db
      .selectFrom(table)
      .select('seq')
      .where('enterprise_key', '=', enterprise)
      .where('callback_due_at', '<=', now)
      .orderBy('callback_due_at');
    const rows = await this.#db
      .updateTable(table)
      .set({ callback_due_at: until, callback_tries: sql<number>`callback_tries + 1` })
      .where('seq', 'in', batchOf(due, count, this.#dialect))
      .returning([...columns, 'callback_tries'])
      .execute();
    return rows.map(fromRow).map((notification) => {
      const { id, request, callback_tries: tries } = notification;
      const { callback_status: _, ...record } = statusRecordOf(notification);
      const { callback_url: url = '', enterprise_id: enterpriseId } = request;
      return { id, url, enterpriseId, body: JSON.stringify(record), tries };
    });
  }

  async delivered({ id }: Claim): Promise<void> {
    await this.#db
      .updateTable(table)
      .set({ callback_status: 'DELIVERED', callback_due_at: null })
      .where('id', '=', id)
      .execute();
  }

  /** Without `retryAt` it is given up. Changes nothing where another instance has claimed it since. */
  async failed({ id, tries }: Claim, retryAt: number | undefined): Promise<void> {
    await this.#db
      .updateTable(table)
      .set({
        callback_status: retryAt === undefined ? 'FAILED' : 'PENDING',
        callback_due_at: retryAt ?? null,
      })
      .where('id', '=', id)
      .where('callback_status', '=', 'PENDING')
      .where('callback_tries', '=', tries)
      .execute();
  }
}
