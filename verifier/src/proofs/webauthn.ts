import {
  type AuthenticationResponseJSON,
  generateRegistrationOptions,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject, decodeClientDataJSON, isoCBOR } from '@simplewebauthn/server/helpers';
import type { CredentialUse, NewCredential, StoredCredential } from '../enrolment/credentials-table.js';
import type { Settings } from '../options.js';
import { Refusal } from '../runtime/refusals.js';
import { hashOf, keyOf } from '../storage/key.js';
import { spkiOfCose } from './cose.js';
import { keySignature } from './signature.js';
import type { Signature } from './types.js';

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
  { name, displayName }: { readonly name: string; readonly displayName: string },
  known: readonly StoredCredential[],
  timeout: number,
) =>
  generateRegistrationOptions({
    rpID: rpId,
    rpName: rpName ?? rpId,
    userName: name,
    userDisplayName: displayName,
    timeout,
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

/**
 * WebAuthn Level 3 §7.1 and §7.2 ask the relying party to expect a ceremony inside another site's frame, or refuse
 * it. The library reads neither field.
 */
function assertNotFramed({ topOrigins = [] }: RelyingParty, clientDataJSON: string): void {
  const { crossOrigin, topOrigin }: { crossOrigin?: unknown; topOrigin?: unknown } =
    decodeClientDataJSON(clientDataJSON);
  if (topOrigin === undefined ? !crossOrigin : topOrigins.some((listed) => listed === topOrigin)) return;
  throw new Error("it was made in another site's frame, whose origin is not in webauthn.topOrigins");
}

/**
 * Does what §5.1.3 asks of a browser that was asked for no attestation. Checking one would prove nothing that we
 * use, and would fetch revocation lists from URLs in its certificates.
 */
function withoutAttestation(registration: RegistrationResponseJSON): RegistrationResponseJSON {
  const authData = decodeAttestationObject(bytesOf(registration.response.attestationObject)).get('authData');
  const bare = isoCBOR.encode(
    new Map<string, string | Uint8Array | Map<string, string>>([
      ['fmt', 'none'],
      ['attStmt', new Map()],
      ['authData', authData],
    ]),
  );
  return {
    ...registration,
    response: { ...registration.response, attestationObject: Buffer.from(bare).toString('base64url') },
  };
}

export async function readRegistration(
  party: RelyingParty,
  expectedChallenge: string,
  registration: object,
): Promise<Omit<NewCredential, 'name'>> {
  const { registrationInfo } = await checked('invalid-registration', async () => {
    const response = withoutAttestation(registration as RegistrationResponseJSON);
    assertNotFramed(party, response.response.clientDataJSON);
    const result = await verifyRegistrationResponse({
      ...expectationsOf(party),
      expectedChallenge,
      response,
    });
    // A key that no receipt could carry is of no use.
    if (result.verified) spkiOfCose(result.registrationInfo.credential.publicKey);
    return result;
  });
  const { id, publicKey, counter, transports } = registrationInfo.credential;
  const hints: unknown[] = Array.isArray(transports) ? transports.slice(0, 8) : [];
  return {
    kind: 'webauthn',
    material: Buffer.from(publicKey).toString('base64'),
    externalId: id,
    signCount: counter,
    isSynced: registrationInfo.credentialBackedUp,
    transports: hints.filter((hint): hint is string => typeof hint === 'string' && hint.length <= 32),
  };
}

/** The challenge is the hash of the statement, so the authenticator's signature covers the text. */
export async function checkAssertion(
  party: RelyingParty,
  credential: StoredCredential,
  statement: string,
  nonce: string,
  assertion: object,
): Promise<{ signature: Signature; use: CredentialUse }> {
  const { externalId = '', material, signCount = 0 } = credential;
  const response = assertion as AuthenticationResponseJSON;
  const { authenticationInfo } = await checked('invalid-signature', async () => {
    assertNotFramed(party, response.response.clientDataJSON);
    return verifyAuthenticationResponse({
      ...expectationsOf(party),
      expectedChallenge: hashOf(statement),
      response,
      credential: { id: externalId, publicKey: bytesOf(material), counter: signCount },
    });
  });
  const { signature, authenticatorData, clientDataJSON } = response.response;
  const base64Of = (base64url: string) => Buffer.from(base64url, 'base64').toString('base64');
  return {
    signature: {
      ...keySignature({ ...credential, material: spkiOfCose(bytesOf(material)) }, nonce, bytesOf(signature)),
      webauthn: { authenticatorData: base64Of(authenticatorData), clientDataJSON: base64Of(clientDataJSON) },
    },
    use: { signCount: authenticationInfo.newCounter, isSynced: authenticationInfo.credentialBackedUp },
  };
}
