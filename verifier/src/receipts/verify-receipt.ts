import { createHash, createPublicKey, verify } from 'node:crypto';
import { compactVerify, createLocalJWKSet, type JSONWebKeySet } from 'jose';
import { describePath, type Path, statementOf } from '../engine.js';
import { payloadSchema } from './format.js';
import type { Receipt, ReceiptCheck, ReceiptFailure, ReceiptSignature } from './types.js';

class Failure extends Error {
  readonly reason: ReceiptFailure;

  constructor(reason: ReceiptFailure, message: string) {
    super(message);
    this.reason = reason;
  }
}

const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest();
const bytesOf = (base64 = '') => Buffer.from(base64, 'base64');

const failuresByCode: Readonly<Record<string, [ReceiptFailure, string]>> = {
  ERR_JWKS_INVALID: ['invalid-keys', 'The keys are no JSON Web Key Set: expected { "keys": [...] }.'],
  ERR_JWKS_NO_MATCHING_KEY: ['unknown-key', 'None of the given keys has the id of the key that signed.'],
  ERR_JWS_SIGNATURE_VERIFICATION_FAILED: [
    'invalid-verifier-signature',
    "The verifier's signature does not hold: the receipt was changed.",
  ],
};

async function openEnvelope(receipt: string, jwks: JSONWebKeySet) {
  try {
    // A key that is listed twice, as it can be during a rotation, is still one key.
    const keys = Array.isArray(jwks?.keys)
      ? { keys: [...new Map(jwks.keys.map((key) => [JSON.stringify(key), key])).values()] }
      : jwks;
    const { payload, protectedHeader } = await compactVerify(receipt, createLocalJWKSet(keys), {
      algorithms: ['ES256'],
    });
    const text = new TextDecoder('utf-8', { fatal: true }).decode(payload);
    return { text, json: JSON.parse(text) as unknown, keyId: protectedHeader.kid ?? '' };
  } catch (error) {
    throw new Failure(
      ...(failuresByCode[Object(error).code] ?? [
        'malformed',
        'Expected a compact JWS of JSON, signed with ES256.',
      ]),
    );
  }
}

function readPayload({ text, json }: { text: string; json: unknown }): Receipt {
  const { data, error } = payloadSchema.safeParse(json);
  if (error) {
    const [{ path = [] } = {}] = error.issues;
    throw new Failure('malformed', `The payload is no receipt: see ${describePath(path as Path)}.`);
  }
  // With a key given twice, another reader could see the amount that this one skipped.
  if (JSON.stringify(json) !== text)
    throw new Failure('malformed', 'The payload is not spelt as a verifier writes it.');
  return data;
}

/** What the key signed: for a passkey, WebAuthn §7.2 steps 11, 16, 17 and 21. Nothing where that is not this statement. */
function signedBytesOf({
  kind,
  statement,
  authenticator_data,
  client_data_json,
}: ReceiptSignature): Buffer | undefined {
  if (kind !== 'webauthn') return authenticator_data || client_data_json ? undefined : Buffer.from(statement);
  const [authenticatorData, clientData] = [bytesOf(authenticator_data), bytesOf(client_data_json)];
  const { type, challenge } = JSON.parse(clientData.toString());
  const presentAndVerified = 0b101;
  const isOurs = type === 'webauthn.get' && challenge === sha256(statement).toString('base64url');
  const wasVerified = (authenticatorData.readUInt8(32) & presentAndVerified) === presentAndVerified;
  return isOurs && wasVerified ? Buffer.concat([authenticatorData, sha256(clientData)]) : undefined;
}

function holds(signature: ReceiptSignature): boolean {
  try {
    const key = createPublicKey({ key: bytesOf(signature.public_key), format: 'der', type: 'spki' });
    const signed = signedBytesOf(signature);
    const hash = key.asymmetricKeyType === 'ed25519' ? null : 'sha256';
    return signed !== undefined && verify(hash, signed, key, bytesOf(signature.signature));
  } catch {
    return false;
  }
}

/** Resolves the nonce, which says what kind of request was signed. */
function checkSignature({ request, answer }: Receipt, signature: ReceiptSignature): string {
  if (!holds(signature))
    throw new Failure('invalid-device-signature', "The device's signature does not hold.");
  const nonce = /,"([\w:-]*)"\]$/.exec(signature.statement.slice(-400))?.[1] ?? '';
  const shown = { id: request.notification_uuid, messages: request.msg, actions: request.actions };
  if (statementOf(shown, answer, nonce) === signature.statement) return nonce;
  throw new Failure(
    'statement-mismatch',
    'The id, a text, a button or the answer is not what the device signed.',
  );
}

const proofTypesByLevel = [
  ['none'],
  ['password'],
  ['none', 'custom'],
  ['webauthn', 'device-key', 'software-key', 'unverified'],
  ['selfie'],
];

function checkEvidence(receipt: Receipt): void {
  const { request, answer, evidence, no_evidence } = receipt;
  const { device, frames } = evidence ?? {};
  const nonce = device && checkSignature(receipt, device);
  const framesNonce = frames && checkSignature(receipt, frames);
  const isOwnSignature = answer.authlevel === 3 && answer.proof_type !== 'unverified';

  const rules: readonly [unknown, string][] = [
    [
      request.actions.some(
        ({ action, authlevel }) => action === answer.action && authlevel === answer.authlevel,
      ),
      'The answer is none of the buttons.',
    ],
    [proofTypesByLevel[answer.authlevel]?.includes(answer.proof_type), 'The proof does not fit the level.'],
    [(evidence === null) === (no_evidence !== undefined), 'It is unclear whether there is evidence.'],
    [answer.is_ds_verified === Boolean(device), 'is_ds_verified disagrees with the evidence.'],
    [
      !evidence || !isOwnSignature || device?.kind === answer.proof_type,
      'The signature that this proof rests on is missing.',
    ],
    // A device also signs the steps of a tap that the person then abandons. Those approve nothing.
    [
      !device || (isOwnSignature ? !nonce?.includes(':') : nonce?.startsWith('answer:')),
      'The device signed another step, not this answer.',
    ],
    [
      !frames || (answer.authlevel === 4 && /:[\da-f]{64}$/.test(framesNonce ?? '')),
      'The signature over the frames covers none.',
    ],
  ];
  const broken = rules.find(([isKept]) => !isKept);
  if (broken) throw new Failure('inconsistent', broken[1]);
}

/**
 * Checks a receipt offline: the verifier's signature, the device's signature, and that every text and button is what
 * the device signed. `jwks` is the body of `/.well-known/jwks.json`. It never rejects.
 */
export async function verifyReceipt(
  receipt: string,
  jwks: { readonly keys: readonly object[] },
): Promise<ReceiptCheck> {
  try {
    const envelope = await openEnvelope(receipt, jwks as JSONWebKeySet);
    const payload = readPayload(envelope);
    checkEvidence(payload);
    return { ok: true, isDeviceSigned: payload.answer.is_ds_verified, keyId: envelope.keyId, ...payload };
  } catch (error) {
    const { reason = 'malformed', message } = error as Failure;
    return { ok: false, reason, message };
  }
}
