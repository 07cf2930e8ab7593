import type { KeySigner } from 'stepup-engine/adapters/browser-signer';
import type { VerifierClient } from 'stepup-engine/adapters/http';

const name = 'Browser signer';
/** Each private window enrols a new key, and the verifier allows a user only 20, so old ones are revoked. */
const maxBrowserKeys = 5;

/** Enrols the key that signs this browser's answers at every level, unless it is enrolled already. */
export async function enrolSigner(
  client: VerifierClient,
  signer: KeySigner,
  issueCode: () => Promise<string>,
): Promise<void> {
  if (await signer.isEnrolled({ client })) return;
  const others = (await client.listCredentials()).filter((credential) => credential.name === name);
  for (const { id } of others.slice(0, 1 - maxBrowserKeys)) await client.revokeCredential({ id });
  // In a real app, the person's one set-up enrols this key with the rest.
  const verdict = await signer.enrol({ client, name, approval: await issueCode() });
  if (!verdict.ok) throw new Error(verdict.message);
}
