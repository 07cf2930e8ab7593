import { StepUpError } from '../protocol/error.js';

// What the adapters that keep a key on the device share.

const detail = 'key-store-failed';

/** How long a call that shows no prompt may take. */
export const keyStoreTimeoutMs = 10_000;
/** Making a key may take longer, because a secure chip is slow at it. */
export const createKeyTimeoutMs = 60_000;

export const noSecureHardwareMessage =
  'This device made no key in secure hardware. An emulator has none, and an old phone may have none that fits.';

export const keyStoreError = (message: string, cause?: unknown) =>
  new StepUpError('invalid-reply', message, { cause, detail });

export const keyStoreTimeoutError = (message: string) => new StepUpError('no-reply', message, { detail });

/**
 * Rejects if the key store does not answer in time, so that neither the caller nor the calls queued behind it hang.
 * Do not use it for a prompt, which waits for the person.
 */
export function withTimeLimit<T>(call: string, work: Promise<T>, limitMs = keyStoreTimeoutMs): Promise<T> {
  return new Promise((resolve, reject) => {
    const message = `The key store did not answer within ${limitMs / 1000} s (${call}).`;
    const timer = setTimeout(() => reject(keyStoreTimeoutError(message)), limitMs);
    Promise.resolve(work)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}
