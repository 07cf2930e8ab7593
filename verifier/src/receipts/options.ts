import { createHash, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import * as z from 'zod';

/** How receipts are signed. */
export interface ReceiptOptions {
  /**
   * P-256 keys as PKCS#8 PEM texts. The first signs, and all are published. To rotate, add a new key last,
   * and move it first once every instance has it. Keep the old one, or only its public half as SPKI PEM, for as
   * long as its receipts matter.
   */
  readonly signingKeys: readonly string[];
}

function toPublicJwk(key: KeyObject) {
  const publicKey = key.type === 'public' ? key : createPublicKey(key);
  const { crv = '', kty = '', x = '', y = '' } = publicKey.export({ format: 'jwk' });
  // The RFC 7638 thumbprint, so that every instance gives a key the same id.
  const kid = createHash('sha256').update(JSON.stringify({ crv, kty, x, y })).digest('base64url');
  return { kty, crv, x, y, kid, alg: 'ES256', use: 'sig' };
}

const pemKey = (read: (pem: string) => KeyObject, expected: string) =>
  z.string().transform((pem, { issues }) => {
    try {
      const key = read(pem);
      if (key.asymmetricKeyDetails?.namedCurve === 'prime256v1') return { key, jwk: toPublicJwk(key) };
    } catch {
      // The fault is reported below. OpenSSL's own message says no more.
    }
    issues.push({ code: 'custom', input: undefined, message: `expected ${expected}` });
    return z.NEVER;
  });

export const receiptSchema = z.strictObject({
  signingKeys: z.tuple(
    [pemKey(createPrivateKey, 'a P-256 private key as PKCS#8 PEM, with its line breaks')],
    pemKey(createPublicKey, 'a P-256 key as PEM, with its line breaks'),
  ),
});

export type ReceiptSettings = z.output<typeof receiptSchema>;
