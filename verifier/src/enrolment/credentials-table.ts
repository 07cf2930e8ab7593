import { randomUUID } from 'node:crypto';
import type { Database } from '../storage/database.js';
import { type ErasureFence, userErased } from '../storage/erasure-fence.js';
import { hashOf, type Key, keyOf } from '../storage/key.js';
import type { CredentialsTable } from './schema.js';
import type { CredentialKind, EnrolledCredential } from './types.js';

export interface NewCredential {
  readonly kind: CredentialKind;
  readonly name: string;
  /** Base64 of a public key, or of an encrypted template. */
  readonly material: string;
  /** The authenticator's id for a WebAuthn credential, or the provider's id for a face. */
  readonly externalId?: string;
  readonly transports?: readonly string[];
  readonly signCount?: number;
  readonly isSynced?: boolean;
}

/** What a passkey says of itself each time that it signs. */
export interface CredentialUse {
  readonly signCount: number;
  readonly isSynced: boolean;
}

export interface StoredCredential extends NewCredential, EnrolledCredential {}

const table = 'stepup_credentials';

const fromRow = (row: CredentialsTable): StoredCredential => ({
  ...JSON.parse(row.data),
  id: row.id,
  kind: row.kind,
  signCount: row.sign_count,
  createdAt: row.created_at,
  ...(row.last_used_at !== null && { lastUsedAt: row.last_used_at }),
});

/** A user has one face, and each key once. */
const fingerprintOf = ({ kind, material, externalId }: NewCredential) =>
  kind === 'face' ? keyOf(kind) : hashOf(externalId ?? material);

export class Credentials {
  readonly #db: Database;
  readonly #fence: ErasureFence;

  constructor(db: Database, fence: ErasureFence) {
    this.#db = db;
    this.#fence = fence;
  }

  /** Oldest first. */
  async list(user: Key): Promise<StoredCredential[]> {
    const query = this.#db.selectFrom(table).selectAll().where('user_key', '=', user);
    return (await query.orderBy('created_at').orderBy('id').execute()).map(fromRow);
  }

  /** Where the user has this very credential already, that one stays as it is and is returned. */
  async add(user: Key, credential: NewCredential, now: number): Promise<StoredCredential> {
    const { kind, signCount = 0, ...data } = credential;
    const row = await this.#fence
      .insert(this.#db, table, {
        id: randomUUID(),
        user_key: user,
        kind,
        fingerprint: fingerprintOf(credential),
        data: JSON.stringify(data),
        sign_count: signCount,
        created_at: now,
      })
      .onConflict((conflict) => conflict.columns(['user_key', 'fingerprint']).doUpdateSet({ user_key: user }))
      .returningAll()
      .executeTakeFirstOrThrow(userErased);
    return fromRow(row);
  }

  /** False where it was revoked meanwhile, or its counter did not rise. A counter that stays at 0 is not in use. */
  async markUsed(id: string, signCount: number, now: number): Promise<boolean> {
    const { numUpdatedRows } = await this.#db
      .updateTable(table)
      .set({ sign_count: signCount, last_used_at: now })
      .where('id', '=', id)
      .where('sign_count', '<', Math.max(signCount, 1))
      .executeTakeFirst();
    return numUpdatedRows > 0;
  }

  async setSynced(
    { id, name, material, externalId, transports }: StoredCredential,
    isSynced: boolean,
  ): Promise<void> {
    const data = JSON.stringify({ name, material, externalId, transports, isSynced });
    await this.#db.updateTable(table).set({ data }).where('id', '=', id).execute();
  }

  /** Resolves what it deleted. */
  async remove(user: Key, which: { id: string } | { kind: 'face' }): Promise<StoredCredential | undefined> {
    const own = this.#db.deleteFrom(table).where('user_key', '=', user);
    const one = 'id' in which ? own.where('id', '=', keyOf(which.id)) : own.where('kind', '=', which.kind);
    const row = await one.returningAll().executeTakeFirst();
    return row && fromRow(row);
  }
}
