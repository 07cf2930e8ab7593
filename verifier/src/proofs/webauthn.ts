import {
  type AuthenticationResponseJSON,
  generateRegistrationOptions,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject } from '@simplewebauthn/server/helpers';
import type { NewCredential, StoredCredential } from '../enrolment/credentials-table.js';
import type { Settings } from '../options.js';
import { Refusal } from '../runtime/refusals.js';
import { hashOf, keyOf } from '../storage/key.js';

type RelyingParty = NonNullable<Settings['webauthn']>;

const bytesOf = (base64: string) => new Uint8Array(Buffer.from(base64, 'base64'));
const expectationsOf = ({ rpId, origins }: RelyingParty) => ({
  expectedRPID: rpId,
  expectedOrigin: origins,
  requireUserVerification: true,
});

export function relyingPartyOf({ webauthn }: Settings): RelyingParty {
  if (!webauthn) throw new Refusal('unsupported', 'This server has no webauthn option.');
  return webauthn;
}

export const descriptorOf = ({ externalId = '', transports = [] }: StoredCredential) => ({
  id: externalId,
  type: 'public-key',
  transports,
});

export const creationOptionsFor = (
  { rpId, rpName }: RelyingParty,
  userId: string,
  known: readonly StoredCredential[],
) =>
  generateRegistrationOptions({
    rpID: rpId,
    rpName: rpName ?? rpId,
    userName: userId,
    // Our own handle, so that a passkey that the host made for signing in is never overwritten.
    userID: bytesOf(hashOf(`stepup-user-v1:${keyOf(userId)}`)),
    attestationType: 'none',
    excludeCredentials: known.map(({ externalId = '' }) => ({ id: externalId })),
    authenticatorSelection: {
      authenticatorAttachment: 'platform',
      userVerification: 'required',
      residentKey: 'discouraged',
    },
  });

/** The library throws on most faults, with a message that says which, but returns a bad signature as a value. */
async function checked<T extends { verified: boolean }>(detail: string, check: () => Promise<T>) {
  let cause = 'the signature is wrong';
  try {
    const result = await check();
    if (result.verified) return result as T & { verified: true };
  } catch (error) {
    cause = String(Object(error).message).slice(0, 300);
  }
  throw new Refusal('not-verified', `WebAuthn refused it: ${cause}`, { detail });
}

export async function readRegistration(
  party: RelyingParty,
  expectedChallenge: string,
  registration: object,
): Promise<Omit<NewCredential, 'name'>> {
  const response = registration as RegistrationResponseJSON;
  const { registrationInfo } = await checked('invalid-registration', async () => {
    // We ask for no attestation. Checking a certificate chain would fetch revocation lists from URLs in it.
    const attestation = decodeAttestationObject(bytesOf(response.response.attestationObject));
    const isBare =
      ['none', 'packed'].includes(attestation.get('fmt')) && !attestation.get('attStmt').get('x5c');
    if (!isBare) throw new Error('expected no attestation certificate');
    return verifyRegistrationResponse({ ...expectationsOf(party), expectedChallenge, response });
  });
  const { id, publicKey, counter, transports } = registrationInfo.credential;
  const hints: unknown[] = Array.isArray(transports) ? transports.slice(0, 8) : [];
  return {
    kind: 'webauthn',
    material: Buffer.from(publicKey).toString('base64'),
    externalId: id,
    signCount: counter,
    transports: hints.filter((hint): hint is string => typeof hint === 'string' && hint.length <= 32),
  };
}

/** The challenge is the hash of the statement, so the authenticator's signature covers the text. Resolves its counter. */
export async function checkAssertion(
  party: RelyingParty,
  { externalId = '', material, signCount = 0 }: StoredCredential,
  statement: string,
  assertion: object,
): Promise<number> {
  const { authenticationInfo } = await checked('invalid-signature', () =>
    verifyAuthenticationResponse({
      ...expectationsOf(party),
      expectedChallenge: hashOf(statement),
      response: assertion as AuthenticationResponseJSON,
      credential: { id: externalId, publicKey: bytesOf(material), counter: signCount },
    }),
  );
  return authenticationInfo.newCounter;
}
