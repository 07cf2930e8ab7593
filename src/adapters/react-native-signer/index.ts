import { StepUpError } from '../../protocol/error.js';
import { requireMethods, unknownResult } from '../device-prompt.js';
import { createSigner } from '../signing/create-signer.js';
import type { KeySigner, SignerKeys } from '../signing/types.js';

export type { KeySigner } from '../signing/types.js';

/** What `createReactNativeSigner` needs. */
export interface ReactNativeSignerOptions {
  /** From `import * as Crypto from '@pagopa/io-react-native-crypto'`. */
  readonly crypto: {
    generate(tag: string): Promise<unknown>;
    getPublicKeyFixed(tag: string): Promise<{ kty: string }>;
    deleteKey(tag: string): Promise<void>;
    sign(message: string, tag: string): Promise<string>;
  };
  /** A lasting id of the signed-in user. */
  readonly account: string;
}

/** The DER that comes before x and y in a P-256 SubjectPublicKeyInfo (RFC 5480, section 2). */
const spkiStart = 'MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE';

function spkiOf(jwk: unknown): string {
  const { kty, crv, x, y } = Object(jwk);
  if (kty === 'RSA') {
    // Android's fallback. It signs with PSS, which the verifier does not take.
    throw new StepUpError('invalid-reply', 'This device has no hardware for a P-256 key, so it cannot sign.');
  }
  const isPoint = [x, y].every((part) => typeof part === 'string' && /^[\w-]{43}$/.test(part));
  if (crv !== 'P-256' || !isPoint) throw unknownResult('getPublicKeyFixed', jwk);
  const bytesOf = (part: string) => atob(`${part.replace(/-/g, '+').replace(/_/g, '/')}=`);
  return spkiStart + btoa(bytesOf(x) + bytesOf(y));
}

const isCoded = (error: unknown, code: string) => [Object(error).code, Object(error).message].includes(code);

/**
 * The `signer` of `createVerifierClient` on @pagopa/io-react-native-crypto: one hardware key for each account,
 * which signs with no prompt.
 */
export function createReactNativeSigner(options: ReactNativeSignerOptions): KeySigner {
  const methods = ['generate', 'getPublicKeyFixed', 'deleteKey', 'sign'];
  requireMethods('crypto', options?.crypto, methods, 'pass the module @pagopa/io-react-native-crypto');
  const { crypto, account } = options;

  const keys: SignerKeys = {
    async publicKey(tag) {
      try {
        // The JWK of `generate` and `getPublicKey` has coordinates of varying length on Android.
        return spkiOf(await crypto.getPublicKeyFixed(tag));
      } catch (error) {
        if (isCoded(error, 'PUBLIC_KEY_NOT_FOUND')) return undefined;
        throw error;
      }
    },
    async create(tag) {
      try {
        await crypto.generate(tag);
      } catch (error) {
        if (!isCoded(error, 'KEY_ALREADY_EXISTS')) throw error;
      }
    },
    remove: (tag) => crypto.deleteKey(tag),
    sign: (tag, text) => crypto.sign(text, tag),
  };
  return createSigner({ keys, account });
}
