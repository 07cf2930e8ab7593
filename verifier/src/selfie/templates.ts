import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

const [cipher, ivBytes, tagBytes] = ['aes-256-gcm', 12, 16] as const;

/** Authenticated with the template, so that one copied to another user's row does not open. */
const ownerOf = (userId: string, providerId: string) =>
  Buffer.from(JSON.stringify(['stepup-template-v1', userId, providerId]));

/** Base64 of the IV, the tag and the ciphertext. */
export function sealTemplate(
  template: Uint8Array,
  key: Uint8Array,
  userId: string,
  providerId: string,
): string {
  const iv = randomBytes(ivBytes);
  const sealer = createCipheriv(cipher, key, iv).setAAD(ownerOf(userId, providerId));
  const ciphertext = Buffer.concat([sealer.update(template), sealer.final()]);
  return Buffer.concat([iv, sealer.getAuthTag(), ciphertext]).toString('base64');
}

/** Nothing where no key fits, or the stored text was changed. */
export function openTemplate(
  sealed: string,
  keys: readonly Uint8Array[],
  userId: string,
  providerId: string,
): Uint8Array | undefined {
  const bytes = Buffer.from(sealed, 'base64');
  for (const key of keys) {
    try {
      const opener = createDecipheriv(cipher, key, bytes.subarray(0, ivBytes), { authTagLength: tagBytes });
      opener.setAAD(ownerOf(userId, providerId)).setAuthTag(bytes.subarray(ivBytes, ivBytes + tagBytes));
      return new Uint8Array(
        Buffer.concat([opener.update(bytes.subarray(ivBytes + tagBytes)), opener.final()]),
      );
    } catch {
      // Sealed under another key of the list, perhaps.
    }
  }
  return undefined;
}
