import { runEnrolmentStep } from './device-proof.js';
import type { EnrolledCredential, Enrolment, KeyKind, Verdict, VerifierClient } from './http/types.js';

/** The verifier's verdict on an enrolment. */
export type EnrolmentVerdict = Verdict<{ readonly credential: EnrolledCredential }>;

type Client = Pick<VerifierClient, 'enrolKey'> & Partial<Pick<VerifierClient, 'listCredentials'>>;

/**
 * Finds the credential with this key. Older verifiers list no public keys (docs/compatibility.md), so it finds
 * nothing there.
 */
export const findCredential = (listed: readonly EnrolledCredential[], publicKey: string) =>
  listed.find((credential) => credential.publicKey === publicKey);

/** Whether every listed credential of this kind includes its public key. */
export const listsPublicKeys = (listed: readonly EnrolledCredential[], kind: KeyKind) =>
  listed.every((credential) => credential.kind !== kind || 'publicKey' in credential);

/** If the list omits public keys, any credential of this kind could be this key. */
export const mayBeEnrolled = (listed: readonly EnrolledCredential[], kind: KeyKind, publicKey: string) =>
  !listsPublicKeys(listed, kind) || findCredential(listed, publicKey) !== undefined;

/**
 * Sends a public key to the verifier. After a lost reply it looks the key up instead of resending, which would count
 * a wrong approval twice. After a rejection or an abort, the key may or may not be enrolled.
 */
export function sendKey(
  client: Client,
  kind: KeyKind,
  publicKey: string,
  { approval, name, signal }: Enrolment,
): Promise<EnrolmentVerdict> {
  return runEnrolmentStep(signal, async () => {
    try {
      return await client.enrolKey({ kind, publicKey, approval, name, signal });
    } catch (error) {
      const listed = await client.listCredentials?.({ signal }).catch(() => undefined);
      const credential = findCredential(listed ?? [], publicKey);
      if (!credential) throw error;
      return { ok: true as const, credential };
    }
  });
}

/** Whether the verifier itself refused, which proves that this request enrolled nothing. */
export const isRefused = (verdict: EnrolmentVerdict) => !verdict.ok && verdict.reason !== 'system-cancelled';
