import { keyStoreError } from '../key-store.js';
import { createSigner } from '../signing/create-signer.js';
import type { KeySigner, SignerKeys } from '../signing/types.js';
import { addPair, readPair, removePair } from './key-pairs.js';

export type { KeySigner } from '../signing/types.js';

const toBase64 = (bytes: ArrayBuffer) => btoa(String.fromCharCode(...new Uint8Array(bytes)));

// Each call reads the database, so that a tab never signs with a key that another has since replaced.
const keys: SignerKeys = {
  async publicKey(alias) {
    const pair = await readPair(alias);
    return pair && toBase64(await crypto.subtle.exportKey('spki', pair.publicKey));
  },
  async create(alias) {
    const algorithm = { name: 'ECDSA', namedCurve: 'P-256' };
    await addPair(alias, await crypto.subtle.generateKey(algorithm, false, ['sign']));
  },
  remove: removePair,
  async sign(alias, text) {
    const pair = await readPair(alias);
    if (!pair) throw keyStoreError("The signer's key was deleted while it was in use.");
    const bytes = new TextEncoder().encode(text);
    return toBase64(await crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, pair.privateKey, bytes));
  },
};

/**
 * Creates the `signer` of `createVerifierClient` for a browser. It keeps one P-256 key for each account in IndexedDB.
 * Scripts of the same origin can use the key, but cannot export it. The database is not opened until the first use.
 *
 * @example
 * ```ts
 * import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
 * import { createVerifierClient } from 'stepup-engine/adapters/http';
 *
 * const signer = createBrowserSigner({ account });
 * const client = createVerifierClient({ url: '/stepup', signer });
 *
 * export const enrol = (code: string) => signer.enrol({ client, approval: code, name: 'Work laptop' });
 * ```
 */
export function createBrowserSigner(options: {
  /** A stable id of the signed-in user. */
  readonly account: string;
}): KeySigner {
  return createSigner({ keys, account: options?.account });
}
