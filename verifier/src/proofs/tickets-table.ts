import { randomBytes } from 'node:crypto';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import { type ErasureFence, userErased } from '../storage/erasure-fence.js';
import { hashOf, type Key } from '../storage/key.js';

/** A kind of ticket, typed by what it remembers. The name is stored, so it never changes. */
export type TicketKind<Data> = string & { readonly data?: Data };

export const ticketKind = <Data>(name: string): TicketKind<Data> => name;

/** Whom and what a ticket is for. It is found only by all of these together. */
export interface Binding {
  readonly user: Key;
  readonly notificationId?: string;
  readonly action?: string;
}

const table = 'stepup_tickets';
const subjectOf = ({ notificationId, action }: Binding) => hashOf(JSON.stringify([notificationId, action]));

/** Short-lived tokens, such as challenges and proofs. Only a token's hash is stored. */
export class Tickets {
  readonly #db: Database;
  readonly #dialect: Dialect;
  readonly #fence: ErasureFence;

  constructor(db: Database, dialect: Dialect, fence: ErasureFence) {
    this.#db = db;
    this.#dialect = dialect;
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
        hash: hashOf(token),
        purpose: kind,
        user_key: binding.user,
        subject: subjectOf(binding),
        credential_id: Object(data).credentialId ?? null,
        data: JSON.stringify(data),
        expires_at: expiresAt,
      })
      .onConflict((conflict) => conflict.column('hash').doNothing())
      .executeTakeFirst();
    if (numInsertedOrUpdatedRows > 0) return true;
    if (await this.#fence.isErased(this.#db, binding.user)) throw userErased();
    return false;
  }

  async read<Data>(
    kind: TicketKind<Data>,
    binding: Binding,
    token: string,
    now: number,
  ): Promise<Data | undefined> {
    const row = await this.#byToken(kind, binding, token, now).select('data').executeTakeFirst();
    return row && JSON.parse(row.data);
  }

  /** The newest under a binding, whatever its token. */
  async readLatest<Data>(kind: TicketKind<Data>, binding: Binding, now: number): Promise<Data | undefined> {
    const row = await this.#matching(kind, binding, now)
      .select('data')
      .orderBy('expires_at', 'desc')
      .limit(1)
      .executeTakeFirst();
    return row && JSON.parse(row.data);
  }

  /** Uses a ticket up. Of several callers, one gets it. */
  async take<Data>(
    kind: TicketKind<Data>,
    binding: Binding,
    token: string,
    now: number,
  ): Promise<Data | undefined> {
    const row = await this.#db
      .deleteFrom(table)
      .where('hash', 'in', this.#byToken(kind, binding, token, now).select('hash'))
      .returning('data')
      .executeTakeFirst();
    return row && JSON.parse(row.data);
  }

  /** Changes what a ticket remembers, if that is still `from` as it was read. Of several callers, one gets true. */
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
      .where('hash', 'in', this.#byToken(kind, binding, token, 0).select('hash'))
      .where('data', '=', JSON.stringify(from))
      .where(this.#fence.allows(binding.user))
      .executeTakeFirst();
    return numUpdatedRows > 0;
  }

  /** Deletes a user's tickets of one kind, and resolves what they remembered. */
  async takeAll<Data>(kind: TicketKind<Data>, user: Key): Promise<Data[]> {
    const all = this.#db
      .deleteFrom(table)
      .where('user_key', '=', user)
      .where('purpose', '=', kind as string);
    return (await all.returning('data').execute()).map(({ data }) => JSON.parse(data));
  }

  /** All of a user's proofs, or those of one credential. */
  async voidProofs(user: Key, credentialId?: string): Promise<void> {
    const all = this.#db.deleteFrom(table).where('user_key', '=', user).where('purpose', '=', 'proof');
    await (credentialId === undefined ? all : all.where('credential_id', '=', credentialId)).execute();
  }

  /** Resolves how many it deleted. */
  async pruneSome(now: number, count: number): Promise<number> {
    const expired = this.#db.selectFrom(table).select('hash').where('expires_at', '<=', now);
    // An idle tick must not write.
    if (!(await expired.limit(1).executeTakeFirst())) return 0;
    const prune = this.#db.deleteFrom(table).where('hash', 'in', batchOf(expired, count, this.#dialect));
    return Number((await prune.executeTakeFirst()).numDeletedRows);
  }

  #matching(kind: string, binding: Binding, now: number) {
    return this.#db
      .selectFrom(table)
      .where('purpose', '=', kind)
      .where('user_key', '=', binding.user)
      .where('subject', '=', subjectOf(binding))
      .where('expires_at', '>', now);
  }

  #byToken(kind: string, binding: Binding, token: string, now: number) {
    return this.#matching(kind, binding, now).where('hash', '=', hashOf(token));
  }
}
