import { newRequestId } from '../http/connection.js';
import type { SetUpStorage } from './types.js';

const storageKey = 'stepup-set-up';

/** Gives the secret that ties an approval to this device. It is of no use to anyone who lacks that approval. */
export async function readOrMakeSecret(storage: SetUpStorage | undefined): Promise<string> {
  const secret = newRequestId();
  try {
    const stored = await storage?.getItem(storageKey);
    if (stored && /^[\w-]{16,200}$/.test(stored)) return stored;
    await storage?.setItem(storageKey, secret);
  } catch {
    // Without storage the set-up still works, until the app restarts.
  }
  return secret;
}
