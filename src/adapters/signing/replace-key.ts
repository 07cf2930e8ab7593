import { enrolmentRefusal, enrolmentStep } from '../device-proof.js';
import { credentialOf, type Enrolled, isRefused, sendKey, showsKeys } from '../enrol-key.js';
import type { EnrolledCredential, Enrolment } from '../http/types.js';
import { noSecureHardware } from '../key-store.js';
import type { Refusal } from '../types.js';
import type { HeldKey, Keyring } from './keyring.js';
import type { SigningAdapterOptions } from './types.js';

type Client = SigningAdapterOptions['client'];

/** Public keys that were sent and got no verdict. The next try sends the same key, whose approval may be spent. */
const inDoubt = new Set<string>();
/** Public keys that the system has refused to sign with. */
export const invalidated = new Set<string>();

export function noKeyMade({ reason, detail }: Refusal) {
  const message =
    detail === 'no-secure-key' ? noSecureHardware : 'This device cannot make a key that its lock guards.';
  return enrolmentRefusal(reason, message, detail);
}

/** Enrols a key. No key that might be the person's only enrolled one is deleted before another is confirmed. */
export async function replaceKey(ring: Keyring, client: Client, enrolment: Enrolment): Promise<Enrolled> {
  const { signal } = enrolment;
  const known = await enrolmentStep(signal, async () => ({
    ok: true as const,
    held: await ring.held(),
    listed: await client.listCredentials({ signal }),
  }));
  if (!known.ok) return known;
  const { held, listed } = known;

  /** A key that outlives a failed clean-up does no harm, and the next enrolment clears it. */
  async function keepOnly(kept: HeldKey | undefined) {
    try {
      await ring.clear(kept);
      const others = held.filter(({ publicKey }) => publicKey !== kept?.publicKey);
      await enrolmentStep(signal, () => revokeKeys(client, listed, others, signal));
    } catch {}
  }

  const unsettled = unsettledKey(held, listed);
  let key = unsettled;
  if (!key) {
    const enrolled = listed.flatMap((credential) =>
      held.filter((one) => one.publicKey === credential.publicKey),
    );
    const current = enrolled[enrolled.length - 1] ?? held[0];
    if (held.length > 1) await keepOnly(current);
    // Not raced with the signal: the next enrolment must find whatever this one made.
    const made = await ring.add(current);
    if (!made.ok) return noKeyMade(made);
    key = made;
  }

  inDoubt.add(key.publicKey);
  const credential = credentialOf(listed, key.publicKey);
  const verdict: Enrolled = credential
    ? { ok: true, credential }
    : await sendKey(client, 'device-key', key.publicKey, enrolment);
  if (verdict.ok) {
    inDoubt.delete(key.publicKey);
    await keepOnly(key);
  } else if (isRefused(verdict) && !unsettled) {
    inDoubt.delete(key.publicKey);
    await ring.remove(key).catch(() => {});
  }
  return verdict;
}

/** The key of an enrolment that never ended, where it must be sent again and not given up. */
function unsettledKey(held: readonly HeldKey[], listed: readonly EnrolledCredential[]): HeldKey | undefined {
  const newest = held[held.length - 1];
  if (!newest || invalidated.has(newest.publicKey)) return undefined;
  const cannotTell = held.length > 1 && !showsKeys(listed, 'device-key');
  return inDoubt.has(newest.publicKey) || cannotTell ? newest : undefined;
}

export async function revokeKeys(
  client: Pick<Client, 'revokeCredential'>,
  listed: readonly EnrolledCredential[],
  keys: readonly { readonly publicKey: string }[],
  signal: AbortSignal | undefined,
) {
  for (const { publicKey } of keys) {
    const credential = credentialOf(listed, publicKey);
    if (credential) await client.revokeCredential({ id: credential.id, signal });
  }
  return { ok: true } as const;
}
