import {
  type AuthenticationResponseJSON,
  generateRegistrationOptions,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject, decodeClientDataJSON, isoCBOR } from '@simplewebauthn/server/helpers';
import * as z from 'zod';
import type { CredentialUse, NewCredential, StoredCredential } from '../credentials/table.js';
import { toRecord } from '../engine.js';
import { Refusal } from '../runtime/refusals.js';
import { hashToKey, toKey } from '../storage/key.js';
import type { Signature } from '../taps/evidence.js';
import { toSignature } from '../taps/signature.js';
import { coseToSpki } from './cose.js';
import type { DeviceSettings } from './options.js';

/** An attestation with a TPM's certificates is about 7,000 characters. */
const maxPartLength = {
  attestationObject: 16_384,
  authenticatorData: 4096,
  clientDataJSON: 4096,
  signature: 4096,
};

/**
 * A WebAuthn credential's JSON, which the library judges. What it decodes is bounded here: those parts hold JSON and
 * CBOR of their own, and a decoder takes `{ "length": 1e9 }` for that many bytes.
 */
export const webAuthnJson = z.record(z.string(), z.unknown()).superRefine(({ response }, context) => {
  for (const [name, max] of Object.entries(maxPartLength)) {
    const part = toRecord(response)[name];
    if (typeof part === 'string' ? part.length <= max : typeof part !== 'object' || part === null) continue;
    context.addIssue({
      code: 'custom',
      path: ['response', name],
      message: `expected base64url of up to ${max} characters`,
    });
  }
});

type RelyingParty = NonNullable<DeviceSettings['webauthn']>;

const decodeBase64 = (base64: string) => new Uint8Array(Buffer.from(base64, 'base64'));
const toExpectations = ({ rpId, origins }: RelyingParty) => ({
  expectedRPID: rpId,
  expectedOrigin: origins,
  requireUserVerification: true,
});

export function requireRelyingParty({ webauthn }: DeviceSettings): RelyingParty {
  if (!webauthn) throw new Refusal('unsupported', 'This server has no webauthn option.');
  return webauthn;
}

export const toDescriptor = ({ externalId = '', transports = [] }: StoredCredential) => ({
  id: externalId,
  type: 'public-key' as const,
  transports,
});

export const buildCreationOptions = (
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
    // The handle is our own, so that a passkey that the host made for signing in is never overwritten.
    userID: decodeBase64(hashToKey(`stepup-user-v1:${toKey(userId)}`)),
    attestationType: 'none',
    excludeCredentials: known.map(({ externalId = '' }) => ({ id: externalId })),
    authenticatorSelection: {
      authenticatorAttachment: 'platform',
      userVerification: 'required',
      residentKey: 'discouraged',
    },
  });

/** The library throws on most faults, with a message that says which, but returns a bad signature as a value. */
async function requireVerified<T extends { verified: boolean }>(detail: string, check: () => Promise<T>) {
  let cause = 'the signature is wrong';
  try {
    const result = await check();
    if (result.verified) return result as T & { verified: true };
  } catch (error) {
    cause = String(toRecord(error).message).slice(0, 300);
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
function stripAttestation(registration: RegistrationResponseJSON): RegistrationResponseJSON {
  const attestation = decodeBase64(registration.response.attestationObject);
  const authData = decodeAttestationObject(attestation).get('authData');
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

export async function checkRegistration(
  party: RelyingParty,
  expectedChallenge: string,
  registration: object,
): Promise<Omit<NewCredential, 'name'>> {
  const { registrationInfo } = await requireVerified('invalid-registration', async () => {
    const response = stripAttestation(registration as RegistrationResponseJSON);
    assertNotFramed(party, response.response.clientDataJSON);
    const result = await verifyRegistrationResponse({
      ...toExpectations(party),
      expectedChallenge,
      response,
    });
    // This throws for a key that cannot be converted to SPKI, which a receipt needs.
    if (result.verified) coseToSpki(result.registrationInfo.credential.publicKey);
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
  const { authenticationInfo } = await requireVerified('invalid-signature', async () => {
    assertNotFramed(party, response.response.clientDataJSON);
    return verifyAuthenticationResponse({
      ...toExpectations(party),
      expectedChallenge: hashToKey(statement),
      response,
      credential: { id: externalId, publicKey: decodeBase64(material), counter: signCount },
    });
  });
  const { signature, authenticatorData, clientDataJSON } = response.response;
  const toBase64 = (base64url: string) => Buffer.from(base64url, 'base64').toString('base64');
  const withSpkiKey = { ...credential, material: coseToSpki(decodeBase64(material)) };
  return {
    signature: {
      ...toSignature(withSpkiKey, nonce, decodeBase64(signature)),
      webauthn: { authenticatorData: toBase64(authenticatorData), clientDataJSON: toBase64(clientDataJSON) },
    },
    use: { signCount: authenticationInfo.newCounter, isSynced: authenticationInfo.credentialBackedUp },
  };
}
