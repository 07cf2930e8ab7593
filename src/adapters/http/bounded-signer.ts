import { throwInvalidOption } from '../../protocol/error.js';
import { isObject } from '../../protocol/objects.js';
import type { VerifierClientOptions } from './types.js';

/** A signer shows no prompt, so this is ample. It leaves most of the engine's 30 s timeout for the request itself. */
const signerTimeoutMs = 10_000;

interface SignResult {
  readonly signature?: string;
  /** Why there is no signature. */
  readonly failure?: string;
}

const timedOut: SignResult = { failure: `It gave no result in ${signerTimeoutMs} ms.` };

/** Wraps the app's signer in a function that never rejects and never hangs. `signal` is the tap's. */
export function createBoundedSigner(signer: NonNullable<VerifierClientOptions['signer']>) {
  if (typeof signer.sign !== 'function') throwInvalidOption('signer.sign', signer.sign, 'a function');
  // A tap can make dozens of requests. After one timeout, the others do not wait for the signer again.
  const tapsThatTimedOut = new WeakSet<AbortSignal>();

  async function sign(statement: string): Promise<SignResult> {
    try {
      const signature = await signer.sign(statement);
      if (typeof signature === 'string' && signature !== '') return { signature };
      return throwInvalidOption('signer.sign()', signature, 'base64 text');
    } catch (error) {
      // A native module may reject with a plain object.
      return { failure: String(isObject(error) && 'message' in error ? error.message : error) };
    }
  }

  return (statement: string, signal: AbortSignal | undefined): Promise<SignResult> =>
    new Promise((resolve) => {
      if (signal && tapsThatTimedOut.has(signal)) return resolve(timedOut);
      const finish = (result: SignResult) => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        resolve(result);
      };
      const giveUp = () => {
        if (signal) tapsThatTimedOut.add(signal);
        finish(timedOut);
      };
      const timer = setTimeout(giveUp, signerTimeoutMs);
      signal?.addEventListener('abort', giveUp);
      void sign(statement).then(finish);
    });
}
