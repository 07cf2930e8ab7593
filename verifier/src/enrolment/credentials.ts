import { issueProof, type Tap } from '../proofs/tap.js';
import type { Caller, Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import { eraseAtVendor, queueErasure } from '../sessions/erasures.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import type { CredentialUse, StoredCredential } from './credentials-table.js';
import type { CredentialKind, EnrolledCredential } from './types.js';

type Which = { id: string } | { kind: 'face' };

export const summaryOf = ({
  id,
  kind,
  name,
  createdAt,
  lastUsedAt,
  material,
  isSynced,
}: StoredCredential): EnrolledCredential => ({
  id,
  kind,
  name,
  createdAt,
  ...(lastUsedAt !== undefined && { lastUsedAt }),
  ...((kind === 'device-key' || kind === 'software-key') && { publicKey: material }),
  ...(isSynced !== undefined && { isSynced }),
});

export const listCredentials = async ({ store }: Context, user: Key) =>
  (await store.credentials.list(user)).map(summaryOf);

/** Deletes it with its unused proofs. `store` must be a transaction, after whose commit `eraseCopies` is due. */
export async function removeCredential(store: Store, user: Key, which: Which) {
  const removed = await store.credentials.remove(user, which);
  if (!removed) return undefined;
  await store.tickets.voidProofs(user, removed.id);
  await queueErasure(store, removed);
  return removed;
}

/** Erases what remains of a deleted face outside the tables. It never rejects. */
export async function eraseCopies(context: Context, removed: StoredCredential): Promise<void> {
  if (removed.kind !== 'face') return;
  await context.scrubber.emptyLog();
  await eraseAtVendor(context, removed);
}

export async function revokeCredential(
  context: Context,
  user: Pick<Caller, 'id' | 'key'>,
  which: Which,
): Promise<boolean> {
  const removed = await context.store.transaction((within) => removeCredential(within, user.key, which));
  if (!removed) return false;
  context.log({ level: 'info', event: 'revoked', userId: user.id, credentialId: removed.id });
  await eraseCopies(context, removed);
  return true;
}

/** Whoever enrols after a request was made must not be able to approve it. */
export const isOlderThan = ({ createdAt }: StoredCredential, { created_at }: Tap['notification']) =>
  createdAt < created_at;

export const tooNew = () =>
  new Refusal(
    'not-enrolled',
    'The credential was enrolled after this notification was sent; it needs a new one.',
    {
      detail: 'credential-too-new',
    },
  );

/** Those of a kind that may answer. */
export async function credentialsFor(
  { store }: Context,
  { user, notification }: Tap,
  kind: CredentialKind,
): Promise<[StoredCredential, ...StoredCredential[]]> {
  const enrolled = (await store.credentials.list(user.key)).filter((credential) => credential.kind === kind);
  const [first, ...rest] = enrolled.filter((credential) => isOlderThan(credential, notification));
  if (first) return [first, ...rest];
  if (enrolled.length === 0) throw new Refusal('not-enrolled', `This user has no ${kind} credential.`);
  throw tooNew();
}

/** `store` must be a transaction: the credential's row stays held, so a revocation either comes first or voids the proof. */
export async function proveWith(
  context: Context,
  store: Store,
  tap: Tap,
  credential: StoredCredential,
  use?: CredentialUse,
): Promise<string> {
  const { id, kind } = credential;
  if (await store.credentials.markUsed(id, use?.signCount ?? 0, Date.now())) {
    if (use && use.isSynced !== credential.isSynced)
      await store.credentials.setSynced(credential, use.isSynced);
    return issueProof(context, store, tap, kind === 'face' ? 'selfie' : kind, id);
  }
  throw new Refusal('not-verified', 'The credential was revoked, or used elsewhere, during the check.', {
    detail: 'credential-changed',
  });
}
