import { randomBytes } from 'node:crypto';
import { type SqlBool, sql } from 'kysely';
import type { Database } from './database.js';
import { type ErasureFence, hasNoMark, type MarkValues, UserErased } from './erasure-fence.js';
import { hashToKey, type Key } from './key.js';
import { hasRows, lockBatch, prepared } from './sql.js';

/** A kind of ticket, typed by the data that it holds. The name is stored, so it never changes. */
type TicketKind<Data> = string & { readonly data?: Data };

export const ticketKind = <Data>(name: string): TicketKind<Data> => name;

/** Whom and what a ticket is for. It is found only by all of these together. */
export interface Binding {
  readonly user: Key;
  readonly notificationId?: string;
  readonly action?: string;
  readonly method?: string | undefined;
}

const table = 'stepup_tickets';
const parseData = <Data>(row?: { data: string }): Data | undefined => row && JSON.parse(row.data);
const hashSubject = ({ notificationId, action, method }: Binding) =>
  hashToKey(JSON.stringify([notificationId, action, ...(method ? [method] : [])]));

export const createToken = () => randomBytes(32).toString('base64url');

/** The columns by which a ticket is found. */
export const identifyTicket = (kind: string, binding: Binding, token: string) => ({
  hash: hashToKey(token),
  purpose: kind,
  user_key: binding.user,
  subject: hashSubject(binding),
});
type TicketId = ReturnType<typeof identifyTicket>;

/** Finds one ticket, unless it has expired by `now`. */
export type TicketLookup = TicketId & { readonly now: number };
// The `|| ''` and `+ 0` keep the planner from any index but the hash's, whatever its statistics say.
const matches = ({ hash, purpose, user_key, subject, now }: TicketLookup) =>
  sql<SqlBool>`hash = ${hash} and purpose = ${purpose} and user_key || '' = ${user_key}
    and subject = ${subject} and expires_at + 0 > ${now}`;

export const selectTicketData = ({ db }: Database, lookup: TicketLookup) =>
  db.selectFrom(table).select('data').where(matches(lookup));

export type TicketRow = TicketId &
  MarkValues & { credential_id: string | null; data: string; expires_at: number };
const columns = ['hash', 'purpose', 'user_key', 'subject', 'credential_id', 'data', 'expires_at'] as const;

/** Builds an insert that adds nothing where the hash is taken, the user was erased, or `condition` is false. */
export const insertTicket = (db: Pick<Database['db'], 'insertInto'>, row: TicketRow, condition = sql`true`) =>
  db
    .insertInto(table)
    .columns(columns)
    .expression(
      sql`select ${sql.join(columns.map((name) => row[name]))} where ${hasNoMark(row)} and ${condition}`,
    )
    .onConflict((conflict) => conflict.column('hash').doNothing());

type Replacement = TicketLookup & MarkValues & { from: string; to: string; expiresAt: number | null };

const insertOne = prepared(({ db }, row: TicketRow) => insertTicket(db, row));
const readOne = prepared(selectTicketData);
const takeOne = prepared(({ db }, lookup: TicketLookup) =>
  db.deleteFrom(table).where(matches(lookup)).returning('data'),
);
const replaceOne = prepared(({ db }, values: Replacement) =>
  db
    .updateTable(table)
    .set({ data: values.to, expires_at: sql`coalesce(${values.expiresAt}, expires_at)` })
    .where(matches(values))
    .where('data', '=', values.from)
    .where(hasNoMark(values)),
);

/** Short-lived tokens, such as challenges and proofs. Only a token's hash is stored. */
export class Tickets {
  readonly #database: Database;
  readonly #fence: ErasureFence;

  constructor(database: Database, fence: ErasureFence) {
    this.#database = database;
    this.#fence = fence;
  }

  /** The values that `insertTicket` binds. */
  buildRow(kind: string, binding: Binding, token: string, data: object, expiresAt: number): TicketRow {
    return {
      ...identifyTicket(kind, binding, token),
      ...this.#fence.markValues(binding.user),
      credential_id: (data as { credentialId?: string }).credentialId ?? null,
      data: JSON.stringify(data),
      expires_at: expiresAt,
    };
  }

  /** Resolves a new random token. */
  async issue<Data extends object>(
    kind: TicketKind<Data>,
    binding: Binding,
    data: NoInfer<Data>,
    expiresAt: number,
  ): Promise<string> {
    const token = createToken();
    await this.claim(kind, binding, token, data, expiresAt);
    return token;
  }

  /** Stores a ticket under the caller's token. Of several callers, one gets true. */
  async claim<Data extends object>(
    kind: TicketKind<Data>,
    binding: Binding,
    token: string,
    data: NoInfer<Data>,
    expiresAt: number,
  ): Promise<boolean> {
    const row = this.buildRow(kind, binding, token, data, expiresAt);
    if ((await insertOne(this.#database, row)).numAffectedRows) return true;
    if (await this.#fence.isErased(this.#database.db, binding.user)) throw new UserErased();
    return false;
  }

  async read<Data>(kind: TicketKind<Data>, binding: Binding, token: string, now = Date.now()) {
    const { rows } = await readOne(this.#database, { ...identifyTicket(kind, binding, token), now });
    return parseData<Data>(rows[0]);
  }

  /** Reads the newest ticket of a binding, whatever its token. */
  async readLatest<Data>(kind: TicketKind<Data>, binding: Binding, now = Date.now()) {
    const row = await this.#selectBound(kind, binding, now)
      .select('data')
      .orderBy('expires_at', 'desc')
      .limit(1)
      .executeTakeFirst();
    return parseData<Data>(row);
  }

  /** Reads every ticket of a binding, always in the same order, so that two callers who take them cannot deadlock. */
  async readAll<Data>(kind: TicketKind<Data>, binding: Binding): Promise<Data[]> {
    const rows = await this.#selectBound(kind, binding, Date.now()).select('data').orderBy('hash').execute();
    return rows.map(({ data }) => JSON.parse(data));
  }

  /** Uses a ticket up. Of several callers, one gets it. */
  async take<Data>(kind: TicketKind<Data>, binding: Binding, token: string, now = Date.now()) {
    const { rows } = await takeOne(this.#database, { ...identifyTicket(kind, binding, token), now });
    return parseData<Data>(rows[0]);
  }

  /** Replaces a ticket's data, if that still equals `from`. Of several callers, one gets true. */
  async replace<Data>(
    kind: TicketKind<Data>,
    binding: Binding,
    token: string,
    from: NoInfer<Data>,
    to: NoInfer<Data>,
    expiresAt?: number,
  ): Promise<boolean> {
    const { numAffectedRows } = await replaceOne(this.#database, {
      ...identifyTicket(kind, binding, token),
      ...this.#fence.markValues(binding.user),
      now: 0,
      from: JSON.stringify(from),
      to: JSON.stringify(to),
      expiresAt: expiresAt ?? null,
    });
    return Boolean(numAffectedRows);
  }

  /** Deletes a user's tickets of one kind, and resolves their data. */
  async takeAll<Data>(kind: TicketKind<Data>, user: Key): Promise<Data[]> {
    const rows = await this.#deleteAll(kind, user).returning('data').execute();
    return rows.map(({ data }) => JSON.parse(data));
  }

  /** Deletes a user's tickets of one kind: all of them, or those that name one credential. */
  async discard(kind: string, user: Key, credentialId?: string): Promise<void> {
    const all = this.#deleteAll(kind, user);
    await (credentialId === undefined ? all : all.where('credential_id', '=', credentialId)).execute();
  }

  #deleteAll(kind: string, user: Key) {
    return this.#database.db.deleteFrom(table).where('user_key', '=', user).where('purpose', '=', kind);
  }

  #selectBound(kind: string, binding: Binding, now: number) {
    return this.#database.db
      .selectFrom(table)
      .where('purpose', '=', kind)
      .where('user_key', '=', binding.user)
      .where('subject', '=', hashSubject(binding))
      .where('expires_at', '>', now);
  }
}

/** Resolves how many it deleted. */
export async function pruneTickets(database: Database, now: number, count: number): Promise<number> {
  const expired = database.db.selectFrom(table).select('hash').where('expires_at', '<=', now);
  if (!(await hasRows(expired))) return 0;
  const prune = database.db.deleteFrom(table).where('hash', 'in', lockBatch(database, expired, count));
  return Number((await prune.executeTakeFirst()).numDeletedRows);
}
