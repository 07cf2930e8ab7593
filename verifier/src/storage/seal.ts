import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

const [cipher, ivBytes, tagBytes] = ['aes-256-gcm', 12, 16] as const;

/** Encrypts to base64 of the IV, the tag and the ciphertext. It opens only for the same `owner`. */
export function seal(bytes: Uint8Array, key: Uint8Array, owner: string): string {
  const iv = randomBytes(ivBytes);
  const sealer = createCipheriv(cipher, key, iv).setAAD(Buffer.from(owner));
  const ciphertext = Buffer.concat([sealer.update(bytes), sealer.final()]);
  return Buffer.concat([iv, sealer.getAuthTag(), ciphertext]).toString('base64');
}

/** Throws for another key or owner, and where the text was changed. */
export function unseal(sealed: string, key: Uint8Array, owner: string): Buffer {
  const bytes = Buffer.from(sealed, 'base64');
  const opener = createDecipheriv(cipher, key, bytes.subarray(0, ivBytes), { authTagLength: tagBytes });
  opener.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(ivBytes, ivBytes + tagBytes));
  return Buffer.concat([opener.update(bytes.subarray(ivBytes + tagBytes)), opener.final()]);
}
