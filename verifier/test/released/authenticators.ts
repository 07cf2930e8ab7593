// The three enrolled keys. Their private halves are in data/97be511/keys.json, and guard nothing.
import { createHash, createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { isoCBOR } from '@simplewebauthn/server/helpers';
import { approval, origin, readData } from './host.js';

const jwks = readData('keys.json');
const keyOf = (kind) => createPrivateKey({ key: jwks[kind], format: 'jwk' });
const hash = (data) => createHash('sha256').update(data).digest();
const passkeyId = Buffer.alloc(16, 3);

export const publicKeyOf = (kind) =>
  createPublicKey(keyOf(kind)).export({ format: 'der', type: 'spki' }).toString('base64');

const clientData = (type, challenge) =>
  Buffer.from(JSON.stringify({ type, challenge, origin, crossOrigin: false }));

const authenticatorData = (flags, count) => Buffer.from([...hash('bank.example'), flags, 0, 0, 0, count]);

const credentialJson = (parts) => ({
  id: passkeyId.toString('base64url'),
  rawId: passkeyId.toString('base64url'),
  type: 'public-key',
  clientExtensionResults: {},
  authenticatorAttachment: 'platform',
  response: Object.fromEntries(
    Object.entries(parts).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64url')]),
  ),
});

export function registrationFor(challenge) {
  const [x, y] = ['x', 'y'].map((name) => Buffer.from(jwks.webauthn[name], 'base64url'));
  const coseKey = new Map().set(1, 2).set(3, -7).set(-1, 1).set(-2, x).set(-3, y);
  const attested = [Buffer.alloc(17), Buffer.from([passkeyId.length]), passkeyId, isoCBOR.encode(coseKey)];
  const authData = Buffer.concat([authenticatorData(0x45, 0), ...attested]);
  return credentialJson({
    clientDataJSON: clientData('webauthn.create', challenge),
    attestationObject: isoCBOR.encode(
      new Map().set('fmt', 'none').set('attStmt', new Map()).set('authData', authData),
    ),
  });
}

/** What a device of this kind adds to `device-proof`. `count` is the passkey's signature counter. */
export function evidenceOf(kind, statement, count = 1) {
  if (kind === 'unverified') return {};
  if (kind !== 'webauthn')
    return { signature: sign('sha256', Buffer.from(statement), keyOf(kind)).toString('base64') };
  const clientDataJSON = clientData('webauthn.get', hash(statement).toString('base64url'));
  const data = authenticatorData(0x05, count);
  const signature = sign('sha256', Buffer.concat([data, hash(clientDataJSON)]), keyOf(kind));
  return { assertion: credentialJson({ clientDataJSON, authenticatorData: data, signature }) };
}

/** A person who does each movement. */
export const framesFor = (movements) => ({
  baseline: [btoa('straight')],
  steps: movements.map((movement) => [btoa(movement)]),
});

export const signer = { sign: async (text) => evidenceOf('software-key', text).signature };

/** Enrols the device key, the signer's key and a face, which is all that the five levels need. */
export async function enrolAll(client) {
  for (const kind of ['device-key', 'software-key'])
    await client.enrolKey({ kind, publicKey: publicKeyOf(kind), approval });
  await client.enrolFace({ frames: [Buffer.from('straight')], approval });
}

export async function enrolPasskey(client) {
  const { nonce, options } = await client.startWebAuthnEnrolment({ approval });
  return client.finishWebAuthnEnrolment({ nonce, registration: registrationFor(options.challenge) });
}
