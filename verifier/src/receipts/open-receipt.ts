import { verify } from 'node:crypto';
import { decodeProtectedHeader } from 'jose';
import { describePath, type Path } from '../engine.js';
import { Failure } from './failure.js';
import { payloadSchema } from './format.js';
import { findKey, readKeySet } from './key-set.js';
import { findJsonExcess } from './size-limits.js';
import type { Receipt } from './types.js';

/** The header is parsed before any signature is checked, and a verifier's is far shorter than this. */
const maxHeaderLength = 2048;
const es256SignatureBytes = 64;

const invalidJws = () => new Failure('malformed', 'Expected a compact JWS of JSON, signed with ES256.');

function splitJws(receipt: unknown, maxBytes: number) {
  if (typeof receipt !== 'string' && !(receipt instanceof Uint8Array)) throw invalidJws();
  if (receipt.length > maxBytes) {
    const message = `The receipt is over the limit of ${maxBytes} bytes, which maxBytes sets.`;
    throw new Failure('malformed', message, 'too-large');
  }
  const jws = (typeof receipt === 'string' ? receipt : new TextDecoder().decode(receipt)).trim();
  const parts = jws.split('.', 4);
  const [header = '', payload = '', signature = ''] = parts;
  if (parts.length !== 3 || /[^\w.-]/.test(jws) || header.length > maxHeaderLength) throw invalidJws();
  return { header, payload, signature };
}

function readKeyId(header: string): string {
  try {
    const { alg, kid, crit } = decodeProtectedHeader({ protected: header });
    // A critical extension could change what the payload means (RFC 7515 §4.1.11).
    if (alg === 'ES256' && typeof kid === 'string' && crit === undefined) return kid;
  } catch {
    // An unreadable header gets the same error as a wrong one.
  }
  throw invalidJws();
}

function parseJsonPayload(payload: string): { text: string; json: unknown } {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(payload, 'base64url'));
    const excess = findJsonExcess(text);
    if (excess) throw new Failure('malformed', `The payload is no receipt: it has ${excess}.`, 'too-large');
    return { text, json: JSON.parse(text) };
  } catch (error) {
    throw error instanceof Failure ? error : invalidJws();
  }
}

function readPayload(payload: string): Receipt {
  const { text, json } = parseJsonPayload(payload);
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

/**
 * Checks the verifier's signature (RFC 7515 §5.2) and the payload's format. It does not use jose's `compactVerify`,
 * whose base64url decoder on Node 20 takes some 30 times a payload's size in memory where that is rich in `_` or `-`.
 */
export function openReceipt(receipt: unknown, jwks: unknown, maxBytes: number) {
  const keys = readKeySet(jwks);
  const { header, payload, signature } = splitJws(receipt, maxBytes);
  const keyId = readKeyId(header);
  const key = { key: findKey(keys, keyId), dsaEncoding: 'ieee-p1363' } as const;
  const bytes = Buffer.from(signature, 'base64url');
  const signed = Buffer.from(`${header}.${payload}`);
  if (bytes.length !== es256SignatureBytes || !verify('sha256', signed, key, bytes)) {
    const message = "The verifier's signature does not hold: the receipt was changed.";
    throw new Failure('invalid-verifier-signature', message);
  }
  return { keyId, payload: readPayload(payload) };
}
