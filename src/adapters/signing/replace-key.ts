import { enrolmentRefusal, runEnrolmentStep } from '../device-proof.js';
import { type EnrolmentVerdict, findCredential, isRefused, listsPublicKeys, sendKey } from '../enrol-key.js';
import type { EnrolledCredential, Enrolment } from '../http/types.js';
import { noSecureHardwareMessage } from '../key-store.js';
import type { Refusal } from '../types.js';
import type { Keyring, StoredKey } from './keyring.js';
import type { SigningAdapterOptions } from './types.js';

type Client = SigningAdapterOptions['client'];

/**
 * Public keys that were sent and got no verdict. The next try resends the same key, because the approval may be used
 * up.
 */
const unconfirmedKeys = new Set<string>();
/** Public keys that the system has refused to sign with. */
export const invalidatedKeys = new Set<string>();

export function toKeyCreationRefusal({ reason, detail }: Refusal) {
  const message =
    detail === 'no-secure-key'
      ? noSecureHardwareMessage
      : 'This device cannot make a key that its lock guards.';
  return enrolmentRefusal(reason, message, detail);
}

/** Enrols a new key. A key that might be the person's only enrolled one is deleted only after another is confirmed. */
export async function replaceKey(
  keyring: Keyring,
  client: Client,
  enrolment: Enrolment,
): Promise<EnrolmentVerdict> {
  const { signal } = enrolment;
  const known = await runEnrolmentStep(signal, async () => ({
    ok: true as const,
    stored: await keyring.list(),
    listed: await client.listCredentials({ signal }),
  }));
  if (!known.ok) return known;
  const { stored, listed } = known;

  /** Errors are ignored: a leftover key does no harm, and the next enrolment deletes it. */
  async function keepOnly(kept: StoredKey | undefined) {
    try {
      await keyring.clear(kept);
      const others = stored.filter(({ publicKey }) => publicKey !== kept?.publicKey);
      await runEnrolmentStep(signal, () => revokeKeys(client, listed, others, signal));
    } catch {}
  }

  const unconfirmedKey = findUnconfirmedKey(stored, listed);
  let key = unconfirmedKey;
  if (!key) {
    const enrolled = listed.flatMap((credential) =>
      stored.filter((one) => one.publicKey === credential.publicKey),
    );
    const current = enrolled[enrolled.length - 1] ?? stored[0];
    if (stored.length > 1) await keepOnly(current);
    // This call ignores the signal, so that the next enrolment finds any key that this one created.
    const made = await keyring.add(current);
    if (!made.ok) return toKeyCreationRefusal(made);
    key = made;
  }

  unconfirmedKeys.add(key.publicKey);
  const credential = findCredential(listed, key.publicKey);
  const verdict: EnrolmentVerdict = credential
    ? { ok: true, credential }
    : await sendKey(client, 'device-key', key.publicKey, enrolment);
  if (verdict.ok) {
    unconfirmedKeys.delete(key.publicKey);
    await keepOnly(key);
  } else if (isRefused(verdict) && !unconfirmedKey) {
    unconfirmedKeys.delete(key.publicKey);
    await keyring.remove(key).catch(() => {});
  }
  return verdict;
}

/** Finds the key of an unfinished enrolment, which must be sent again instead of being replaced. */
function findUnconfirmedKey(
  stored: readonly StoredKey[],
  listed: readonly EnrolledCredential[],
): StoredKey | undefined {
  const newest = stored[stored.length - 1];
  if (!newest || invalidatedKeys.has(newest.publicKey)) return undefined;
  const cannotTell = stored.length > 1 && !listsPublicKeys(listed, 'device-key');
  return unconfirmedKeys.has(newest.publicKey) || cannotTell ? newest : undefined;
}

export async function revokeKeys(
  client: Pick<Client, 'revokeCredential'>,
  listed: readonly EnrolledCredential[],
  keys: readonly { readonly publicKey: string }[],
  signal: AbortSignal | undefined,
) {
  for (const { publicKey } of keys) {
    const credential = findCredential(listed, publicKey);
    if (credential) await client.revokeCredential({ id: credential.id, signal });
  }
  return { ok: true } as const;
}
