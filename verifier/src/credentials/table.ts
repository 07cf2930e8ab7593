import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { type Database, withTables } from '../storage/database.js';
import { UserErased } from '../storage/erasure-fence.js';
import { hashToKey, type Key, toKey } from '../storage/key.js';
import { prepared } from '../storage/sql.js';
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

const parseRow = (row: Omit<CredentialsTable, 'user_key' | 'fingerprint'>): StoredCredential => ({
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

const jsonColumns = ['id', 'kind', 'data', 'sign_count', 'created_at', 'last_used_at'] as const;

/** A user's credentials as one value, for a query that reads something else too. `parseCredentials` reads it. */
export function selectCredentialsJson({ dialect }: Database, user: Key) {
  const [toArray, toObject] =
    dialect === 'postgres' ? ['json_agg', 'json_build_object'] : ['json_group_array', 'json_object'];
  const pairs = jsonColumns.map((name) => `'${name}', ${name}`).join(', ');
  const list = sql.raw(`${toArray}(${toObject}(${pairs}) order by created_at, id)`);
  return sql<string | null>`(select cast(${list} as text) from stepup_credentials where user_key = ${user})`;
}

export const parseCredentials = (json: string | null): StoredCredential[] =>
  JSON.parse(json ?? '[]').map(parseRow);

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

/** The values that `updateLastUse` binds. */
export interface UseValues {
  readonly usedId: string;
  readonly usedAt: number;
  readonly signCount: number;
  readonly maxEarlierCount: number;
  /** Null where the credential's data stays as it is. */
  readonly newData: string | null;
}

export function describeUse(id: string, signCount = 0, newData: string | null = null): UseValues {
  // A counter that stays at 0 is not in use.
  return { usedId: id, usedAt: Date.now(), signCount, maxEarlierCount: Math.max(signCount - 1, 0), newData };
}

/** The credential's new data, or null where `use` tells nothing new. */
export function serializeSyncChange(credential: StoredCredential, use: CredentialUse | undefined) {
  if (!use || use.isSynced === credential.isSynced) return null;
  const { name, material, externalId, transports } = credential;
  return JSON.stringify({ name, material, externalId, transports, isSynced: use.isSynced });
}

/** Builds an update that changes nothing where the credential was revoked meanwhile, or its counter did not rise. */
export const updateLastUse = (database: Database, use: UseValues) =>
  withCredentials(database)
    .updateTable(credentialsTable)
    .set({ sign_count: use.signCount, last_used_at: use.usedAt, data: sql`coalesce(${use.newData}, data)` })
    .where('id', '=', use.usedId)
    .where('sign_count', '<=', use.maxEarlierCount);
const writeLastUse = prepared(updateLastUse);

/** Resolves whether `updateLastUse` changed the row. */
export const markUsed = async (database: Database, use: UseValues): Promise<boolean> =>
  Boolean((await writeLastUse(database, use)).numAffectedRows);

export type CredentialSelector = { readonly id: string } | { readonly kind: 'face' };

/** Resolves what it deleted. */
export async function deleteCredential(database: Database, user: Key, which: CredentialSelector) {
  const own = withCredentials(database).deleteFrom(credentialsTable).where('user_key', '=', user);
  const one = 'id' in which ? own.where('id', '=', toKey(which.id)) : own.where('kind', '=', which.kind);
  const row = await one.returningAll().executeTakeFirst();
  return row && parseRow(row);
}
