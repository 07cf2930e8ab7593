import { type SqlBool, sql } from 'kysely';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import { type Key, keyOf } from '../storage/key.js';
import { changeMark, isActiveByExpiry, isStillActive, table } from './conditions.js';
import { prepared } from './prepared.js';
import type { CancelReason } from './status-record.js';
import { type Answer, columns, fromRow, type StoredNotification } from './stored-notification.js';

export type { Answer, StoredNotification };

/** Whose notification it must be. */
export type Owner = readonly [column: 'user_key' | 'enterprise_key', key: Key];

const queueCallback = (now: number) => ({
  callback_status: sql<'PENDING' | null>`case when callback_status is not null then 'PENDING' end`,
  callback_due_at: sql<number | null>`case when callback_status is not null then cast(${now} as bigint) end`,
});

const ending = (db: Database, dialect: Dialect) =>
  db
    .updateTable(table)
    .set({ change_mark: changeMark(dialect) })
    .where(isStillActive);

const findBy = (column: Owner[0]) =>
  prepared((db, { id, key }: { id: Key; key: Key }) =>
    db.selectFrom(table).select(columns).where('id', '=', id).where(column, '=', key),
  );
const finders = { user_key: findBy('user_key'), enterprise_key: findBy('enterprise_key') };

interface AnswerValues {
  readonly id: Key;
  readonly now: number;
  readonly answer: string;
  readonly action_key: Key;
  readonly credential_id: string | null;
  readonly evidence: string | null;
  readonly proofHash: Key | undefined;
}

const answering = (hasProof: boolean) =>
  prepared((db, values: AnswerValues, dialect) => {
    const { id, now, answer, action_key, credential_id, evidence, proofHash } = values;
    const update = ending(db, dialect)
      .set({ status: 'UPDATED', updated_at: now, answer, action_key, credential_id, evidence })
      .set(queueCallback(now))
      .where('id', '=', id)
      .where('expires_at', '>', now);
    // Held until the commit, or a revocation could return while this statement waits for its own row.
    const hold = sql.raw(dialect === 'postgres' ? 'for share' : '');
    const proofStands = sql<SqlBool>`exists (select 1 from stepup_tickets where hash = ${proofHash} ${hold})`;
    return hasProof ? update.where(proofStands) : update;
  });
const [answerWithProof, answerWithoutProof] = [answering(true), answering(false)];

/** A notification leaves `ACTIVE` once: every statement that ends one has that as its condition. */
export class Notifications {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  /** An expiry is stored before it is reported, so that no slower instance can still record an answer. */
  async find(id: string, [column, key]: Owner, now: number): Promise<StoredNotification | undefined> {
    const read = () => finders[column](this.#db, this.#dialect, { id: keyOf(id), key });
    let [row] = (await read()).rows;
    if (row?.status === 'ACTIVE' && row.expires_at <= now) {
      await this.#expire(now).where('id', '=', row.id).execute();
      [row] = (await read()).rows;
    }
    return row && fromRow(row);
  }

  /** Whether this answer won. It does not where `proofHash` names a proof that was voided a moment ago. */
  async answer(
    id: string,
    answer: Answer,
    proofHash: Key | undefined,
    now: number,
    evidence?: string,
  ): Promise<boolean> {
    const update = proofHash ? answerWithProof : answerWithoutProof;
    const { numAffectedRows } = await update(this.#db, this.#dialect, {
      id: keyOf(id),
      now,
      answer: JSON.stringify(answer),
      action_key: keyOf(answer.action),
      credential_id: answer.credentialId ?? null,
      evidence: evidence ?? null,
      proofHash,
    });
    return Boolean(numAffectedRows);
  }

  /** With a `reason` it was not the enterprise that ended it, so the enterprise is called back. */
  async cancel(id: string, [column, key]: Owner, now: number, reason?: CancelReason) {
    const row = await ending(this.#db, this.#dialect)
      .set({ status: 'CANCELLED', updated_at: now })
      .set(reason ? { cancel_reason: reason, ...queueCallback(now) } : {})
      .where('id', '=', keyOf(id))
      .where(column, '=', key)
      .where('expires_at', '>', now)
      .returning([...columns, 'user_key'])
      .executeTakeFirst();
    return row && fromRow(row);
  }

  /** Resolves how many it expired. */
  async expireSome(now: number, count: number, user?: Key): Promise<number> {
    let overdue = this.#db
      .selectFrom(table)
      .select('seq')
      .where(isActiveByExpiry)
      .where('expires_at', '<=', now)
      .orderBy('expires_at');
    if (user) overdue = overdue.where('user_key', '=', user);
    // Reading first spares an idle SQLite file its write lock.
    if (!(await overdue.limit(1).executeTakeFirst())) return 0;
    const update = this.#expire(now).where('seq', 'in', batchOf(overdue, count, this.#dialect));
    return Number((await update.executeTakeFirst()).numUpdatedRows);
  }

  #expire(now: number) {
    return ending(this.#db, this.#dialect).set({
      status: 'EXPIRED',
      updated_at: sql<number>`expires_at`,
      ...queueCallback(now),
    });
  }
}
