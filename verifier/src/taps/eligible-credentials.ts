import { listCredentials, type StoredCredential } from '../credentials/table.js';
import type { CredentialKind } from '../credentials/types.js';
import { Refusal } from '../runtime/refusals.js';
import type { Tap, UncheckedTap } from './tap.js';

export const readCredentials = async ({ credentials, store, caller }: UncheckedTap) =>
  credentials ?? listCredentials(store, caller.key);

/** Whoever enrols after a request was made must not be able to approve it. */
export const mayAnswer = ({ createdAt }: StoredCredential, { notification }: UncheckedTap) =>
  createdAt < notification.created_at;

export function credentialTooNew(): Refusal {
  const message = 'The credential was enrolled after this notification was sent; it needs a new one.';
  return new Refusal('not-enrolled', message, { detail: 'credential-too-new' });
}

/** Lists the credentials of a kind that may answer, and refuses where there is none. */
export async function requireCredentials(tap: Tap, kind: CredentialKind) {
  const enrolled = (await readCredentials(tap)).filter((one) => one.kind === kind);
  const [first, ...rest] = enrolled.filter((credential) => mayAnswer(credential, tap));
  if (first) return [first, ...rest] as const;
  if (enrolled.length === 0) throw new Refusal('not-enrolled', `This user has no ${kind} credential.`);
  throw credentialTooNew();
}
