import { randomUUID } from 'node:crypto';
import { type Database, withTables } from '../storage/database.js';
import { UserErased } from '../storage/erasure-fence.js';
import { hashToKey, type Key, toKey } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import type { CredentialKind, EnrolledCredential } from './types.js';

interface CredentialsTable {
  id: string;
  user_key: Key;
  kind: CredentialKind;
  /** Unique for each user, so that nothing is enrolled twice. */
  fingerprint: Key;
  /** JSON of the name and the public key or encrypted template. */
  data: string;
  sign_count: number;
  created_at: number;
  last_used_at: number | null;
}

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

export const credentialsTable = 'stepup_credentials';
export const withCredentials = withTables<{ [credentialsTable]: CredentialsTable }>;

const parseRow = (row: CredentialsTable): StoredCredential => ({
  ...JSON.parse(row.data),
  id: row.id,
  kind: row.kind,
  signCount: row.sign_count,
  createdAt: row.created_at,
  ...(row.last_used_at !== null && { lastUsedAt: row.last_used_at }),
});

/** A user has one face, and each key once. */
const computeFingerprint = ({ kind, material, externalId }: NewCredential) =>
  kind === 'face' ? toKey(kind) : hashToKey(externalId ?? material);

/** Oldest first. */
export async function listCredentials(database: Database, user: Key): Promise<StoredCredential[]> {
  const own = withCredentials(database).selectFrom(credentialsTable).selectAll().where('user_key', '=', user);
  return (await own.orderBy('created_at').orderBy('id').execute()).map(parseRow);
}

/** Where the user has this very credential already, that one stays as it is and is returned. */
export async function addCredential(store: Store, user: Key, credential: NewCredential) {
  const { kind, signCount = 0, ...data } = credential;
  const row = await store.fence
    .insert(withCredentials(store), credentialsTable, {
      id: randomUUID(),
      user_key: user,
      kind,
      fingerprint: computeFingerprint(credential),
      data: JSON.stringify(data),
      sign_count: signCount,
      created_at: Date.now(),
    })
    .onConflict((conflict) => conflict.columns(['user_key', 'fingerprint']).doUpdateSet({ user_key: user }))
    .returningAll()
    .executeTakeFirstOrThrow(() => new UserErased());
  return parseRow(row);
}

const updateCredential = (database: Database, id: string) =>
  withCredentials(database).updateTable(credentialsTable).where('id', '=', id);

/** Resolves false where it was revoked meanwhile, or its counter did not rise. A counter that stays at 0 is not in use. */
export async function markUsed(database: Database, id: string, signCount = 0): Promise<boolean> {
  const { numUpdatedRows } = await updateCredential(database, id)
    .set({ sign_count: signCount, last_used_at: Date.now() })
    .where('sign_count', '<', Math.max(signCount, 1))
    .executeTakeFirst();
  return numUpdatedRows > 0;
}

export async function setSynced(database: Database, credential: StoredCredential, isSynced: boolean) {
  const { id, name, material, externalId, transports } = credential;
  const data = JSON.stringify({ name, material, externalId, transports, isSynced });
  await updateCredential(database, id).set({ data }).execute();
}

export type CredentialSelector = { readonly id: string } | { readonly kind: 'face' };

/** Resolves what it deleted. */
export async function deleteCredential(database: Database, user: Key, which: CredentialSelector) {
  const own = withCredentials(database).deleteFrom(credentialsTable).where('user_key', '=', user);
  const one = 'id' in which ? own.where('id', '=', toKey(which.id)) : own.where('kind', '=', which.kind);
  const row = await one.returningAll().executeTakeFirst();
  return row && parseRow(row);
}
