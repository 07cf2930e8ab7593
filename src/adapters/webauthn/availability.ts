import { browserSupportsWebAuthn, platformAuthenticatorIsAvailable } from '@simplewebauthn/browser';

/**
 * Whether this browser has a built-in authenticator that verifies its user. It resolves false outside a browser and
 * outside a secure context, and never rejects.
 *
 * @example
 * ```ts
 * import { isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
 *
 * declare const enrolButton: HTMLButtonElement;
 *
 * enrolButton.hidden = !(await isWebAuthnAvailable());
 * ```
 */
export async function isWebAuthnAvailable(): Promise<boolean> {
  try {
    return (await platformAuthenticatorIsAvailable()) === true;
  } catch {
    return false;
  }
}

/**
 * Starts `work` at once and checks for an authenticator in parallel, because Safari before 17.4 allows only one fetch
 * between a tap and a prompt. If there is no authenticator, it aborts the work and resolves `undefined`, because the
 * browser's call could otherwise outlast its own timeout.
 */
export async function whileAvailable<T>(
  signal: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  if (!browserSupportsWebAuthn()) return undefined;
  const controller = new AbortController();
  const abort = () => controller.abort();
  let isMissing = false;
  void isWebAuthnAvailable().then((isAvailable) => {
    isMissing = !isAvailable;
    if (isMissing) abort();
  });
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    const result = await work(controller.signal);
    return isMissing ? undefined : result;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}
