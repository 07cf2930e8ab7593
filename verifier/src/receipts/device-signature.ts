import { createPublicKey, verify } from 'node:crypto';
import { buildStatement } from '../engine.js';
import { Failure } from './failure.js';
import { readAssertedBytes } from './passkey.js';
import type { Receipt, ReceiptSignature } from './types.js';

function readSignedBytes(signature: ReceiptSignature): Buffer | undefined {
  const { kind, statement, authenticator_data, client_data_json } = signature;
  if (kind === 'webauthn') return readAssertedBytes(signature);
  return authenticator_data || client_data_json ? undefined : Buffer.from(statement);
}

function isSignatureValid(signature: ReceiptSignature): boolean {
  try {
    const spki = Buffer.from(signature.public_key, 'base64');
    const key = createPublicKey({ key: spki, format: 'der', type: 'spki' });
    const signed = readSignedBytes(signature);
    const hash = key.asymmetricKeyType === 'ed25519' ? null : 'sha256';
    return signed !== undefined && verify(hash, signed, key, Buffer.from(signature.signature, 'base64'));
  } catch {
    return false;
  }
}

/** A statement escapes each non-ASCII character as six. This cheap count refuses a forgery before the costly escaping. */
function isLongEnough(statement: string, { msg, actions }: Receipt['request']): boolean {
  const text = JSON.stringify([msg, actions]);
  let escapes = 0;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x7e) escapes++;
  return statement.length >= 6 * escapes;
}

/** Checks that a key signed this request and answer. Returns the nonce, which says what step was signed. */
export function checkDeviceSignature({ request, answer }: Receipt, signature: ReceiptSignature): string {
  if (!isSignatureValid(signature))
    throw new Failure('invalid-device-signature', "The device's signature does not hold.");
  const { statement } = signature;
  const nonce = /,"([\w:-]*)"\]$/.exec(statement.slice(-400))?.[1] ?? '';
  const shown = { id: request.notification_uuid, messages: request.msg, actions: request.actions };
  if (isLongEnough(statement, request) && buildStatement(shown, answer, nonce) === statement) return nonce;
  throw new Failure(
    'statement-mismatch',
    'The id, a text, a button or the answer is not what the device signed.',
  );
}
