import { toRecord } from '../../protocol/objects.js';
import { requireMethods, unknownResultError } from '../device-prompt.js';
import { createSigner } from '../signing/create-signer.js';
import type { KeySigner, SignerKeys } from '../signing/types.js';
import { hasCode, noSecureKeyError, wrapFailure, wrapGenerateFailure } from './errors.js';

export type { KeySigner } from '../signing/types.js';

/**
 * Options of `createReactNativeSigner`.
 *
 * An Android app that also has expo-updates fails to build, with `Duplicate class org.bouncycastle…`. The library
 * brings `bcprov-jdk18on` and `bcpkix-jdk18on` 1.77, and expo-updates 57 brings the same classes through
 * `bcutil-jdk15to18` 1.81. Add this block to `android/build.gradle`, so that Gradle uses one family. If
 * `expo prebuild` writes that file, append the block from a config plugin with `withProjectBuildGradle`. The block
 * follows from both libraries' Gradle files, and has not been built.
 *
 * ```groovy
 * allprojects {
 *   configurations.configureEach {
 *     resolutionStrategy.dependencySubstitution {
 *       substitute module('org.bouncycastle:bcprov-jdk18on') using module('org.bouncycastle:bcprov-jdk15to18:1.81')
 *       substitute module('org.bouncycastle:bcpkix-jdk18on') using module('org.bouncycastle:bcpkix-jdk15to18:1.81')
 *     }
 *   }
 * }
 * ```
 */
export interface ReactNativeSignerOptions {
  /** From `import * as Crypto from '@pagopa/io-react-native-crypto'`. */
  readonly crypto: {
    generate(tag: string): Promise<unknown>;
    getPublicKeyFixed(tag: string): Promise<{ kty: string }>;
    deleteKey(tag: string): Promise<void>;
    sign(message: string, tag: string): Promise<string>;
  };
  /** A stable id of the signed-in user. */
  readonly account: string;
}

/** The DER that comes before x and y in a P-256 SubjectPublicKeyInfo (RFC 5480, section 2). */
const spkiPrefix = 'MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE';

const isCoordinate = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w-]{43}$/.test(value);

function jwkToSpki(jwk: unknown): string {
  const { crv, x, y } = toRecord(jwk);
  if (crv !== 'P-256' || !isCoordinate(x) || !isCoordinate(y))
    throw unknownResultError('getPublicKeyFixed', jwk);
  const decodeCoordinate = (part: string) => atob(`${part.replace(/-/g, '+').replace(/_/g, '/')}=`);
  return spkiPrefix + btoa(decodeCoordinate(x) + decodeCoordinate(y));
}

/**
 * Creates the `signer` of `createVerifierClient` on `@pagopa/io-react-native-crypto`. It keeps one hardware key for
 * each account, which signs without a prompt. An Android emulator has no such hardware.
 *
 * @example
 * ```ts
 * import * as Crypto from '@pagopa/io-react-native-crypto';
 * import { createVerifierClient } from 'stepup-engine/adapters/http';
 * import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
 *
 * const signer = createReactNativeSigner({ crypto: Crypto, account });
 * const client = createVerifierClient({ url: 'https://bank.example/stepup', signer });
 * ```
 */
export function createReactNativeSigner(options: ReactNativeSignerOptions): KeySigner {
  const methods = ['generate', 'getPublicKeyFixed', 'deleteKey', 'sign'];
  requireMethods('crypto', options?.crypto, methods, 'pass the module @pagopa/io-react-native-crypto');
  const { crypto, account } = options;

  async function readJwk(tag: string) {
    try {
      // The JWK of `generate` and `getPublicKey` has coordinates of varying length on Android.
      return await crypto.getPublicKeyFixed(tag);
    } catch (error) {
      if (hasCode(error, 'PUBLIC_KEY_NOT_FOUND')) return undefined;
      throw wrapFailure('getPublicKeyFixed', error);
    }
  }

  // Android falls back to an RSA key that signs with PSS, which the verifier does not accept. Such a key is treated
  // as missing. It is kept until `forget`, because making another at every tap would be slow.
  const keys: SignerKeys = {
    async publicKey(tag) {
      const jwk = await readJwk(tag);
      return jwk === undefined || jwk?.kty === 'RSA' ? undefined : jwkToSpki(jwk);
    },
    async create(tag) {
      try {
        await crypto.generate(tag);
      } catch (error) {
        if (!hasCode(error, 'KEY_ALREADY_EXISTS')) throw wrapGenerateFailure(error);
      }
      if ((await readJwk(tag))?.kty === 'RSA')
        throw noSecureKeyError('This device made an RSA key in place of a P-256 key, so it cannot sign.');
    },
    async remove(tag) {
      try {
        await crypto.deleteKey(tag);
      } catch (error) {
        throw wrapFailure('deleteKey', error);
      }
    },
    async sign(tag, text) {
      try {
        return await crypto.sign(text, tag);
      } catch (error) {
        throw wrapFailure('sign', error);
      }
    },
  };
  return createSigner({ keys, account });
}
