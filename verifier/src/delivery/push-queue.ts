import { sql } from 'kysely';
import { isActive, isOneOf, table } from '../requests/conditions.js';
import type { StatusRecord } from '../requests/status-record.js';
import { columns, fromRow } from '../requests/stored-notification.js';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';

/** One try at telling a user of a request. */
export interface Push {
  readonly userId: string;
  readonly enterpriseId: string;
  readonly notificationId: string;
  readonly subject: string;
  readonly message: string;
  readonly expiresAt: number;
  /** How many tries came before. */
  readonly retries: number;
  /** An erasure since then stops this try. */
  readonly claimedAt: number;
}

/** Pushes that have not gone out yet. A request's row holds its push, so one commit stores both. */
export class PushQueue {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  /** Claiming only postpones a push, so it falls due again by itself if this instance dies. */
  async claim(now: number, until: number, count: number): Promise<Push[]> {
    const due = this.#db
      .selectFrom(table)
      .select('seq')
      .where(isActive)
      .where('push_due_at', '<=', now)
      .where('expires_at', '>', now)
      .orderBy('push_due_at');
    if (!(await due.limit(1).executeTakeFirst())) return [];
    const rows = await this.#db
      .updateTable(table)
      .set({ push_due_at: until, push_tries: sql<number>`push_tries + 1` })
      .where('seq', 'in', batchOf(due, count, this.#dialect))
      .returning([...columns, 'push_user', 'push_tries'])
      .execute();
    return rows.map(fromRow).map(({ id, request, expires_at, push_user, push_tries }) => ({
      ...request.notification_msg,
      userId: JSON.parse(push_user ?? '""'),
      enterpriseId: request.enterprise_id,
      notificationId: id,
      expiresAt: expires_at,
      retries: push_tries,
      claimedAt: now,
    }));
  }

  /** Keeps other instances from the pushes that are still in flight here. */
  async extend(ids: readonly string[], until: number): Promise<void> {
    const held = this.#db
      .selectFrom(table)
      .select('seq')
      .where(isOneOf('id', ids, this.#dialect))
      .where('push_due_at', '<', until);
    await this.#db
      .updateTable(table)
      .set({ push_due_at: until })
      .where('seq', 'in', batchOf(held, ids.length, this.#dialect))
      .execute();
  }

  /** Without `retryAt` it is done with. A failure changes nothing where another instance has claimed it since. */
  async settle(
    { notificationId, retries }: Push,
    status: StatusRecord['delivery_status'] | undefined,
    retryAt?: number,
  ): Promise<void> {
    const update = this.#db
      .updateTable(table)
      .set({ ...(status && { delivery_status: status }), push_due_at: retryAt ?? null })
      .where('id', '=', notificationId);
    if (retryAt === undefined) await update.set({ push_user: null }).execute();
    else await update.where('push_tries', '=', retries).where('push_due_at', 'is not', null).execute();
  }
}
