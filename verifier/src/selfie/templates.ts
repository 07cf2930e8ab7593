import { seal, unseal } from '../storage/seal.js';

/** Authenticated with the template, so that one copied to another user's row does not open. */
const ownerOf = (userId: string, providerId: string) =>
  JSON.stringify(['stepup-template-v1', userId, providerId]);

export const sealTemplate = (
  template: Uint8Array,
  key: Uint8Array,
  userId: string,
  providerId: string,
): string => seal(template, key, ownerOf(userId, providerId));

/** Nothing where no key fits, or the stored text was changed. */
export function openTemplate(
  sealed: string,
  keys: readonly Uint8Array[],
  userId: string,
  providerId: string,
): Uint8Array | undefined {
  for (const key of keys) {
    try {
      return new Uint8Array(unseal(sealed, key, ownerOf(userId, providerId)));
    } catch {
      // Sealed under another key of the list, perhaps.
    }
  }
  return undefined;
}
