import { createPublicKey, type KeyObject, verify } from 'node:crypto';
import { Refusal } from '../runtime/refusals.js';

const importKey = (base64: string) =>
  createPublicKey({ key: Buffer.from(base64, 'base64'), format: 'der', type: 'spki' });

function isStrong({ asymmetricKeyType: type, asymmetricKeyDetails: details = {} }: KeyObject): boolean {
  const { namedCurve, modulusLength = 0, publicExponent } = details;
  if (type === 'ec') return namedCurve === 'prime256v1';
  return type === 'rsa' && modulusLength >= 2048 && modulusLength <= 4096 && publicExponent === 65537n;
}

/** Checks a key for enrolment, and returns it as canonical SPKI. react-native-biometrics exports this form on both platforms. */
export function normalizePublicKey(base64: string): string {
  try {
    const key = importKey(base64);
    if (isStrong(key)) return key.export({ format: 'der', type: 'spki' }).toString('base64');
  } catch {
    // Refused below, like a weak key.
  }
  const expected = 'base64 of a SubjectPublicKeyInfo: RSA of 2048 to 4096 bits with exponent 65537, or P-256';
  throw new Refusal('refused', `publicKey: expected ${expected}.`, { detail: 'invalid-key' });
}

/**
 * Whether a key (base64 SPKI) signed a statement, with SHA-256. ECDSA may be raw, as WebCrypto writes it, or DER,
 * as the phones' key stores do. Throws if the key cannot be parsed.
 *
 * @example
 * ```ts
 * import { isSignedBy } from 'stepup-verifier';
 *
 * declare const publicKey: string; // The key that you stored at enrolment.
 *
 * export const isGenuine = (statement: string, signature: string) =>
 *   isSignedBy(publicKey, statement, Buffer.from(signature, 'base64'));
 * ```
 */
export function isSignedBy(publicKey: string, statement: string, signature: Uint8Array): boolean {
  const dsaEncoding = signature.length === 64 ? 'ieee-p1363' : 'der';
  return verify('sha256', Buffer.from(statement), { key: importKey(publicKey), dsaEncoding }, signature);
}

/** Converts a raw ECDSA signature to DER, which is all that OpenSSL's command reads. Others stay as they are. */
export function toDer(signature: Buffer): Buffer {
  if (signature.length !== 64) return signature;
  const integers = [signature.subarray(0, 32), signature.subarray(32)].flatMap((half) => {
    const digits = [...half.subarray(half.findIndex((byte) => byte > 0))];
    const bytes = (digits[0] as number) < 0x80 ? digits : [0, ...digits];
    return [0x02, bytes.length, ...bytes];
  });
  return Buffer.from([0x30, integers.length, ...integers]);
}
