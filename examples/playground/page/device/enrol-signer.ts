import type { KeySigner } from 'stepup-engine/adapters/browser-signer';
import type { EnrolledCredential, VerifierClient } from 'stepup-engine/adapters/http';
import { describeRefusal } from '../ui/wording.js';

const name = 'Browser signer';
/** Each private window enrols a new key, and the verifier allows a user only 20, so old ones are revoked. */
const maxBrowserKeys = 5;

/**
 * Enrols the key that signs this browser's answers at every level. If it is already enrolled, that credential is
 * returned.
 */
export async function enrolSigner(
  client: VerifierClient,
  signer: KeySigner,
  issueCode: () => Promise<string>,
): Promise<EnrolledCredential> {
  let approval: string | undefined;
  if (!(await signer.isEnrolled({ client }))) {
    const others = (await client.listCredentials()).filter((credential) => credential.name === name);
    for (const { id } of others.slice(0, 1 - maxBrowserKeys)) await client.revokeCredential({ id });
    // A real app asks the person for this code, once, when they set up the device.
    approval = await issueCode();
  }
  const verdict = await signer.enrol({ client, name, approval });
  if (!verdict.ok) throw new Error(describeRefusal(verdict));
  return verdict.credential;
}
