import { randomUUID } from 'node:crypto';
import { type Selectable, type SqlBool, sql } from 'kysely';
import type { AuthLevel, GenerateRvnRequest } from '../engine.js';
import type { ProofType } from '../proofs/types.js';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import { type Key, keyOf, searchable } from '../storage/key.js';
import type { NotificationsTable } from './schema.js';
import type { StatusRecord } from './status-record.js';

export interface Answer {
  readonly action: string;
  readonly authlevel: AuthLevel;
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly idempotencyKey: string;
}

export const columns = [
  'id',
  'status',
  'delivery_status',
  'created_at',
  'updated_at',
  'expires_at',
  'request',
  'answer',
  'callback_status',
] as const;
type Row = Pick<Selectable<NotificationsTable>, (typeof columns)[number]>;

export interface StoredNotification extends Readonly<Omit<Row, 'request' | 'answer'>> {
  readonly request: GenerateRvnRequest;
  readonly answer: Answer | undefined;
}

export const fromRow = <R extends Row>(row: R): Omit<R, keyof Row> & StoredNotification => ({
  ...row,
  request: JSON.parse(row.request),
  answer: row.answer === null ? undefined : JSON.parse(row.answer),
});

/** Whose notification it must be. */
export type Owner = readonly [column: 'user_key' | 'enterprise_key', key: Key];

export interface ListFilter {
  readonly user: Key;
  /** Those that can be answered at this time, or without it those that have ended. */
  readonly pendingAt?: number | undefined;
  readonly enterpriseId?: string | undefined;
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  readonly status?: StatusRecord['status'] | undefined;
  readonly action?: string | undefined;
  readonly keyword?: string | undefined;
  readonly credentialId?: string | undefined;
}

const table = 'stepup_notifications';
// Literals, because a partial index is not matched against a bound value.
const isActive = sql<SqlBool>`status = 'ACTIVE'`;
const hasEnded = sql<SqlBool>`status <> 'ACTIVE'`;

const queueCallback = (now: number) => ({
  callback_status: sql<'PENDING' | null>`case when callback_status is not null then 'PENDING' end`,
  callback_due_at: sql<number | null>`case when callback_status is not null then cast(${now} as bigint) end`,
});

/** A notification leaves `ACTIVE` once: every statement that ends one has that as its condition. */
export class Notifications {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  async create(
    user: Key,
    request: GenerateRvnRequest,
    now: number,
  ): Promise<{ id: string; expiresAt: number }> {
    const [id, expiresAt] = [randomUUID(), now + request.expires_in * 1000];
    await this.#db
      .insertInto(table)
      .values({
        id,
        enterprise_key: keyOf(request.enterprise_id),
        user_key: user,
        status: 'ACTIVE',
        delivery_status: 'NONE',
        created_at: now,
        updated_at: now,
        expires_at: expiresAt,
        request: JSON.stringify(request),
        search_text: searchable(request.msg.flatMap(({ subject, message }) => [subject, message]).join('\n')),
        callback_status: request.callback_url === undefined ? null : 'NONE',
      })
      .execute();
    return { id, expiresAt };
  }

  /** An expiry is stored before it is reported, so that no slower instance can still record an answer. */
  async find(id: string, [column, key]: Owner, now: number): Promise<StoredNotification | undefined> {
    const read = this.#db
      .selectFrom(table)
      .select(columns)
      .where('id', '=', keyOf(id))
      .where(column, '=', key);
    let row = await read.executeTakeFirst();
    if (row?.status === 'ACTIVE' && row.expires_at <= now) {
      await this.#expire(now).where('id', '=', row.id).execute();
      row = await read.executeTakeFirst();
    }
    return row && fromRow(row);
  }

  /** Newest first. `after` is the id of the last item of the page before. */
  async list(
    filter: ListFilter,
    { after, offset, limit }: { after?: string | undefined; offset: number; limit: number },
  ): Promise<StoredNotification[]> {
    let query = this.#matching(filter).select(columns).orderBy('seq', 'desc').limit(limit).offset(offset);
    if (after !== undefined) {
      const last = this.#db.selectFrom(table).select('seq').where('id', '=', keyOf(after));
      query = query.where('seq', '<', last.where('user_key', '=', filter.user));
    }
    return (await query.execute()).map(fromRow);
  }

  async count(filter: ListFilter): Promise<number> {
    const query = this.#matching(filter).select(sql<number>`count(*)`.as('total'));
    return (await query.executeTakeFirstOrThrow()).total;
  }

  /** Whether this answer won. It does not where `proofHash` names a proof that was voided a moment ago. */
  async answer(id: string, answer: Answer, proofHash: Key | undefined, now: number): Promise<boolean> {
    let update = this.#whilePending(id, now).set({
      status: 'UPDATED',
      updated_at: now,
      answer: JSON.stringify(answer),
      action_key: keyOf(answer.action),
      credential_id: answer.credentialId ?? null,
      ...queueCallback(now),
    });
    if (proofHash)
      update = update.where(sql<SqlBool>`exists (select 1 from stepup_tickets where hash = ${proofHash})`);
    return (await update.executeTakeFirst()).numUpdatedRows > 0;
  }

  async cancel(id: string, [column, key]: Owner, now: number): Promise<StoredNotification | undefined> {
    const row = await this.#whilePending(id, now)
      .set({ status: 'CANCELLED', updated_at: now })
      .where(column, '=', key)
      .returning(columns)
      .executeTakeFirst();
    return row && fromRow(row);
  }

  async setDeliveryStatus(id: string, status: StatusRecord['delivery_status']): Promise<void> {
    await this.#db.updateTable(table).set({ delivery_status: status }).where('id', '=', id).execute();
  }

  /** Resolves how many it expired. */
  async expireSome(now: number, count: number, user?: Key): Promise<number> {
    let overdue = this.#db.selectFrom(table).select('seq').where(isActive).where('expires_at', '<=', now);
    if (user) overdue = overdue.where('user_key', '=', user);
    const update = this.#expire(now).where('seq', 'in', batchOf(overdue, count, this.#dialect));
    return Number((await update.executeTakeFirst()).numUpdatedRows);
  }

  #expire(now: number) {
    return this.#db
      .updateTable(table)
      .set({ status: 'EXPIRED', updated_at: sql<number>`expires_at`, ...queueCallback(now) })
      .where(isActive);
  }

  #whilePending(id: string, now: number) {
    return this.#db
      .updateTable(table)
      .where('id', '=', keyOf(id))
      .where(isActive)
      .where('expires_at', '>', now);
  }

  #matching({ user, pendingAt, enterpriseId, from, to, status, action, keyword, credentialId }: ListFilter) {
    let rows = this.#db.selectFrom(table).where('user_key', '=', user);
    rows =
      pendingAt === undefined
        ? rows.where(hasEnded)
        : rows.where(isActive).where('expires_at', '>', pendingAt);
    if (enterpriseId !== undefined) rows = rows.where('enterprise_key', '=', keyOf(enterpriseId));
    if (from !== undefined) rows = rows.where('created_at', '>=', from);
    if (to !== undefined) rows = rows.where('created_at', '<=', to);
    if (status !== undefined) rows = rows.where('status', '=', status);
    if (action !== undefined) rows = rows.where('action_key', '=', keyOf(action));
    if (credentialId !== undefined) rows = rows.where('credential_id', '=', keyOf(credentialId));
    if (keyword !== undefined) {
      const position = sql.raw(this.#dialect === 'postgres' ? 'strpos' : 'instr');
      rows = rows.where(sql<SqlBool>`${position}(search_text, ${searchable(keyword)}) > 0`);
    }
    return rows;
  }
}
