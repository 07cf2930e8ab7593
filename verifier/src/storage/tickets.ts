import { randomBytes } from 'node:crypto';
import type { BaseDb, Database } from './database.js';
import { type ErasureFence, UserErased } from './erasure-fence.js';
import { hashToKey, type Key } from './key.js';
import { hasRows, lockBatch } from './sql.js';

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

/** Short-lived tokens, such as challenges and proofs. Only a token's hash is stored. */
export class Tickets {
  readonly #db: BaseDb;
  readonly #fence: ErasureFence;

  constructor(db: BaseDb, fence: ErasureFence) {
    this.#db = db;
    this.#fence = fence;
  }

  /** Resolves a new random token. */
  async issue<Data extends object>(
    kind: TicketKind<Data>,
    binding: Binding,
    data: NoInfer<Data>,
    expiresAt: number,
  ): Promise<string> {
    const token = randomBytes(32).toString('base64url');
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
    const { numInsertedOrUpdatedRows = 0 } = await this.#fence
      .insert(this.#db, table, {
        hash: hashToKey(token),
        purpose: kind,
        user_key: binding.user,
        subject: hashSubject(binding),
        credential_id: (data as { credentialId?: string }).credentialId ?? null,
        data: JSON.stringify(data),
        expires_at: expiresAt,
      })
      .onConflict((conflict) => conflict.column('hash').doNothing())
      .executeTakeFirst();
    if (numInsertedOrUpdatedRows > 0) return true;
    if (await this.#fence.isErased(this.#db, binding.user)) throw new UserErased();
    return false;
  }

  async read<Data>(kind: TicketKind<Data>, binding: Binding, token: string, now = Date.now()) {
    const row = await this.#selectByToken(kind, binding, token, now).select('data').executeTakeFirst();
    return parseData<Data>(row);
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
    const row = await this.#db
      .deleteFrom(table)
      .where('hash', 'in', this.#selectByToken(kind, binding, token, now).select('hash'))
      .returning('data')
      .executeTakeFirst();
    return parseData<Data>(row);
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
    const { numUpdatedRows } = await this.#db
      .updateTable(table)
      .set({ data: JSON.stringify(to), ...(expiresAt !== undefined && { expires_at: expiresAt }) })
      .where('hash', 'in', this.#selectByToken(kind, binding, token, 0).select('hash'))
      .where('data', '=', JSON.stringify(from))
      .where(this.#fence.allows(binding.user))
      .executeTakeFirst();
    return numUpdatedRows > 0;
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
    return this.#db.deleteFrom(table).where('user_key', '=', user).where('purpose', '=', kind);
  }

  #selectBound(kind: string, binding: Binding, now: number) {
    return this.#db
      .selectFrom(table)
      .where('purpose', '=', kind)
      .where('user_key', '=', binding.user)
      .where('subject', '=', hashSubject(binding))
      .where('expires_at', '>', now);
  }

  #selectByToken(kind: string, binding: Binding, token: string, now: number) {
    return this.#selectBound(kind, binding, now).where('hash', '=', hashToKey(token));
  }
}

/** Resolves how many it deleted. */
export async function pruneTickets(database: Database, now: number, count: number): Promise<number> {
  const expired = database.db.selectFrom(table).select('hash').where('expires_at', '<=', now);
  if (!(await hasRows(expired))) return 0;
  const prune = database.db.deleteFrom(table).where('hash', 'in', lockBatch(database, expired, count));
  return Number((await prune.executeTakeFirst()).numDeletedRows);
}
