import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { isoCBOR } from '@simplewebauthn/server/helpers';
import { approval } from './host.js';

export const relyingParty = { rpId: 'bank.example', origins: ['https://bank.example'] };

const sha256 = (data) => createHash('sha256').update(data).digest();
const text = (bytes) => Buffer.from(bytes).toString('base64url');
const [present, verified, synced, hasKey] = [0x01, 0x04, 0x18, 0x40];

function coseOf(publicKey) {
  const { kty, ...jwk } = publicKey.export({ format: 'jwk' });
  const part = (name) => Buffer.from(jwk[name], 'base64url');
  const [type, algorithm, ...rest] = {
    EC: () => [2, -7, 1, part('x'), part('y')],
    OKP: () => [1, -8, 6, part('x')],
    RSA: () => [3, -257, part('n'), part('e')],
  }[kty]();
  return isoCBOR.encode(
    new Map([[1, type], [3, algorithm], ...rest.map((value, index) => [-1 - index, value])]),
  );
}

/** A WebAuthn authenticator in software. Each call can be told to misbehave in one way. */
export function newPasskey(type = 'ec') {
  const { publicKey, privateKey } = generateKeyPairSync(type, { namedCurve: 'P-256', modulusLength: 2048 });
  const id = randomBytes(16);
  const wrap = (response) => ({
    id: text(id),
    rawId: text(id),
    type: 'public-key',
    response,
    clientExtensionResults: {},
  });
  const parts = (
    type,
    challenge,
    flags,
    {
      origin = relyingParty.origins[0],
      rpId = relyingParty.rpId,
      isVerified = true,
      count = 0,
      isSynced = false,
      frame = {},
    },
  ) => ({
    clientData: Buffer.from(JSON.stringify({ type, challenge, origin, ...frame })),
    head: Buffer.from([
      ...sha256(rpId),
      flags | present | (isVerified ? verified : 0) | (isSynced ? synced : 0),
      0,
      0,
      0,
      count,
    ]),
  });

  return {
    create({ challenge }, { fmt = 'none', attStmt = [], ...quirks } = {}) {
      const { clientData, head } = parts('webauthn.create', challenge, hasKey, quirks);
      const authData = Buffer.concat([
        head,
        Buffer.alloc(16),
        Buffer.from([0, id.length]),
        id,
        coseOf(publicKey),
      ]);
      const attestation = new Map([
        ['fmt', fmt],
        ['attStmt', new Map(attStmt)],
        ['authData', authData],
      ]);
      return wrap({
        clientDataJSON: text(clientData),
        attestationObject: text(isoCBOR.encode(attestation)),
        transports: ['internal'],
      });
    },
    get(statement, { isGarbled = false, ...quirks } = {}) {
      const { clientData, head } = parts('webauthn.get', text(sha256(statement)), 0, quirks);
      const signature = sign(
        type === 'ed25519' ? null : 'sha256',
        Buffer.concat([head, sha256(isGarbled ? 'other' : clientData)]),
        privateKey,
      );
      return wrap({
        clientDataJSON: text(clientData),
        authenticatorData: text(head),
        signature: text(signature),
      });
    },
  };
}

/** Enrols a passkey, and gives the function that proves a tap with it. */
export async function enrolPasskey(user, passkey = newPasskey(), quirks = {}) {
  const { nonce, options } = await user.startWebAuthnEnrolment({ approval });
  const enrolment = await user.finishWebAuthnEnrolment({
    nonce,
    registration: passkey.create(options, quirks),
  });
  async function prove(call, use) {
    const challenge = await user.getDeviceChallenge({ ...call, kind: 'webauthn' });
    return user.proveDevice({
      ...call,
      kind: 'webauthn',
      nonce: challenge.nonce,
      assertion: passkey.get(challenge.statement, use),
    });
  }
  return { enrolment, prove };
}
