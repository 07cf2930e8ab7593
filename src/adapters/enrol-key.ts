import { runEnrolmentStep } from './device-proof.js';
import type { EnrolledCredential, Enrolment, KeyKind, Verdict, VerifierClient } from './http/types.js';

/** The verifier's verdict on an enrolment. */
export type EnrolmentVerdict = Verdict<{ readonly credential: EnrolledCredential }>;

type Client = Pick<VerifierClient, 'enrolKey'> & Partial<Pick<VerifierClient, 'listCredentials'>>;

/** Finds nothing where the verifier lists no public keys. docs/compatibility.md says which verifiers do. */
export const findCredential = (listed: readonly EnrolledCredential[], publicKey: string) =>
  listed.find((credential) => credential.publicKey === publicKey);

/** Whether the list shows which keys of this kind are enrolled. */
export const listsPublicKeys = (listed: readonly EnrolledCredential[], kind: KeyKind) =>
  listed.every((credential) => credential.kind !== kind || 'publicKey' in credential);

/** Where the list does not show keys, any credential of the kind may be this one. */
export const mayBeEnrolled = (listed: readonly EnrolledCredential[], kind: KeyKind, publicKey: string) =>
  !listsPublicKeys(listed, kind) || findCredential(listed, publicKey) !== undefined;

/**
 * Gives a public key to the verifier. After a lost reply it looks the key up and does not send it again, which
 * would count a wrong approval twice. A rejection or an abort leaves open whether the key is enrolled.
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

/** Whether the verifier itself said no, so that this send enrolled nothing. */
export const isRefused = (verdict: EnrolmentVerdict) => !verdict.ok && verdict.reason !== 'system-cancelled';
