import { browserSupportsWebAuthn, platformAuthenticatorIsAvailable } from '@simplewebauthn/browser';

/**
 * Whether this browser has a built-in authenticator that verifies its user. False outside a browser and on a
 * page that is no secure context. It never rejects.
 */
export async function isWebAuthnAvailable(): Promise<boolean> {
  try {
    return (await platformAuthenticatorIsAvailable()) === true;
  } catch {
    return false;
  }
}

/**
 * Runs `work` at once and looks for an authenticator meanwhile, because Safari before 17.4 lets only one fetch
 * come between a tap and a prompt. Where there is none, it aborts the work and resolves nothing: the browser's
 * call could outlive its own timeout.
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
