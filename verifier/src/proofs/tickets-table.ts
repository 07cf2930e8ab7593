import { randomBytes } from 'node:crypto';
import type { Movement } from '../selfie/provider.js';
import { batchOf } from '../storage/batch.js';
import type { Database, Dialect } from '../storage/database.js';
import { hashOf, type Key } from '../storage/key.js';
import type { ProofType } from './types.js';

/** What each kind of ticket remembers. */
interface Contents {
  proof: { readonly proofType: ProofType; readonly credentialId?: string | undefined };
  'device-challenge': { readonly kind: string };
  'selfie-challenge': { readonly movements: readonly Movement[] };
  'webauthn-enrolment': { readonly challenge: string; readonly name: string | undefined };
}

/** Whom and what a ticket is for. It is found only by all of these together. */
export interface Binding {
  readonly user: Key;
  readonly notificationId?: string;
  readonly action?: string;
}

const table = 'stepup_tickets';
const subjectOf = ({ notificationId, action }: Binding) => hashOf(JSON.stringify([notificationId, action]));

/** Short-lived random tokens: challenges and proofs. */
export class Tickets {
  readonly #db: Database;
  readonly #dialect: Dialect;

  constructor(db: Database, dialect: Dialect) {
    this.#db = db;
    this.#dialect = dialect;
  }

  async issue<Purpose extends keyof Contents>(
    purpose: Purpose,
    binding: Binding,
    data: Contents[Purpose],
    expiresAt: number,
  ): Promise<string> {
    const token = randomBytes(32).toString('base64url');
    await this.#db
      .insertInto(table)
      .values({
        hash: hashOf(token),
        purpose,
        user_key: binding.user,
        subject: subjectOf(binding),
        credential_id: ('credentialId' in data && data.credentialId) || null,
        data: JSON.stringify(data),
        expires_at: expiresAt,
      })
      .execute();
    return token;
  }

  /** Uses a challenge up. Of several callers, one gets it. */
  async take<Purpose extends keyof Contents>(
    purpose: Purpose,
    binding: Binding,
    token: string,
    now: number,
  ): Promise<Contents[Purpose] | undefined> {
    const row = await this.#db
      .deleteFrom(table)
      .where('hash', 'in', this.#matching(purpose, binding, token, now).select('hash'))
      .returning('data')
      .executeTakeFirst();
    return row && JSON.parse(row.data);
  }

  /** A proof needs no using up: its notification can be answered only once. */
  async findProof(
    binding: Binding,
    token: string,
    now: number,
  ): Promise<(Contents['proof'] & { hash: Key }) | undefined> {
    const row = await this.#matching('proof', binding, token, now)
      .select(['hash', 'data'])
      .executeTakeFirst();
    return row && { ...JSON.parse(row.data), hash: row.hash };
  }

  /** All of a user's proofs, or those of one credential. */
  async voidProofs(user: Key, credentialId?: string): Promise<void> {
    const all = this.#db.deleteFrom(table).where('user_key', '=', user).where('purpose', '=', 'proof');
    await (credentialId === undefined ? all : all.where('credential_id', '=', credentialId)).execute();
  }

  /** Resolves how many it deleted. */
  async pruneSome(now: number, count: number): Promise<number> {
    const expired = this.#db.selectFrom(table).select('hash').where('expires_at', '<=', now);
    const prune = this.#db.deleteFrom(table).where('hash', 'in', batchOf(expired, count, this.#dialect));
    return Number((await prune.executeTakeFirst()).numDeletedRows);
  }

  #matching(purpose: keyof Contents, binding: Binding, token: string, now: number) {
    return this.#db
      .selectFrom(table)
      .where('hash', '=', hashOf(token))
      .where('purpose', '=', purpose)
      .where('user_key', '=', binding.user)
      .where('subject', '=', subjectOf(binding))
      .where('expires_at', '>', now);
  }
}
