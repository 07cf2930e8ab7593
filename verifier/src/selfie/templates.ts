import { seal, unseal } from '../storage/seal.js';

/** The owner is authenticated with the template, so that one copied to another user's row does not open. */
const buildOwner = (userId: string, providerId: string) =>
  JSON.stringify(['stepup-template-v1', userId, providerId]);

export const sealTemplate = (
  template: Uint8Array,
  key: Uint8Array,
  userId: string,
  providerId: string,
): string => seal(template, key, buildOwner(userId, providerId));

/** Returns nothing where no key fits, or the stored text was changed. */
export function openTemplate(
  sealed: string,
  keys: readonly Uint8Array[],
  userId: string,
  providerId: string,
): Uint8Array | undefined {
  for (const key of keys) {
    try {
      return new Uint8Array(unseal(sealed, key, buildOwner(userId, providerId)));
    } catch {
      // Another key of the list may have sealed it.
    }
  }
  return undefined;
}
