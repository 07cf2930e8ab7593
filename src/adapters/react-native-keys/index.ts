import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { refusal, requireMethods, toOneLine, unknownResultError } from '../device-prompt.js';
import { withTimeLimit } from '../key-store.js';
import type { DeviceKeys } from '../signing/types.js';
import { isUnexplainedOnIos, readLibraryError } from './codes.js';

/** Options of `createReactNativeKeys`. */
export interface ReactNativeKeysOptions {
  /**
   * From `import * as Biometrics from '@sbaiahmed1/react-native-biometrics'`.
   *
   * On an iPhone the library drops the error that ended the prompt. The binding then checks the sensor, which reveals a
   * missing passcode or a lockout. If it finds neither, the tap ends as `user-cancelled` with the detail
   * `prompt-closed`. On Android, the binding recognises an invalidated key or a missing fingerprint only by the text of
   * the system's exception.
   */
  readonly biometrics: {
    isSensorAvailable(): Promise<{ available: boolean }>;
    getAllKeys(alias: string): Promise<{ keys: readonly { alias: string; publicKey: string }[] }>;
    createKeys(
      alias?: string,
      type?: 'ec256' | 'rsa2048',
      strength?: string,
      allowDeviceCredentials?: boolean,
      failIfExists?: boolean,
    ): Promise<{ publicKey: string }>;
    deleteKeys(alias: string): Promise<unknown>;
    signWithOptions(options: {
      keyAlias?: string;
      data: string;
      promptTitle?: string;
      promptSubtitle?: string;
      cancelButtonText?: string;
    }): Promise<{ success: boolean }>;
  };
  /** `Platform` from `react-native`. The two systems show different texts. */
  readonly platform: { readonly OS: string };
  /**
   * Whether the screen lock also releases a new key, as it does by default from Android 11 and on iOS. With
   * `false` only a face or finger does, and adding one to the device invalidates the key.
   */
  readonly allowScreenLock?: boolean | undefined;
}

/**
 * Creates the `keys` of `createSigningAdapter` on `@sbaiahmed1/react-native-biometrics`, for React Native and Expo.
 *
 * @example
 * ```ts
 * import * as Biometrics from '@sbaiahmed1/react-native-biometrics';
 * import { Platform } from 'react-native';
 * import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
 * import { createSigningAdapter } from 'stepup-engine/adapters/signing';
 *
 * const keys = createReactNativeKeys({ biometrics: Biometrics, platform: Platform });
 * const device = createSigningAdapter({ keys, client, account });
 * ```
 */
export function createReactNativeKeys(options: ReactNativeKeysOptions): DeviceKeys {
  const methods = ['isSensorAvailable', 'getAllKeys', 'createKeys', 'deleteKeys', 'signWithOptions'];
  requireMethods(
    'biometrics',
    options?.biometrics,
    methods,
    'pass the module @sbaiahmed1/react-native-biometrics',
  );
  const { biometrics, platform, allowScreenLock = true } = options;
  if (typeof platform?.OS !== 'string')
    throwInvalidOption('platform', platform, 'Platform from react-native');
  if (typeof allowScreenLock !== 'boolean')
    throwInvalidOption('allowScreenLock', allowScreenLock, 'true or false');

  async function create(alias: string, withScreenLock: boolean): ReturnType<DeviceKeys['create']> {
    let made: unknown;
    try {
      // The key is P-256, because on iOS the library does not return an RSA key as a SubjectPublicKeyInfo.
      made = await biometrics.createKeys(alias, 'ec256', 'strong', withScreenLock, true);
    } catch (error) {
      const { code, message } = toRecord(error);
      if (withScreenLock && /requires Android API 30/.test(`${message}`)) return create(alias, false);
      const known = readLibraryError(code, message);
      if (known) return known;
      throw error;
    }
    const { publicKey } = toRecord(made);
    if (typeof publicKey !== 'string' || !publicKey) throw unknownResultError('createKeys', made);
    return { ok: true, publicKey: publicKey.replace(/\s/g, '') };
  }

  async function check(): ReturnType<DeviceKeys['check']> {
    if (platform.OS !== 'ios' && platform.OS !== 'android') return refusal('unsupported', 'not-native');
    const result: unknown = await biometrics.isSensorAvailable();
    const { available, biometricStrength, isDeviceSecure, errorCode } = toRecord(result);
    if (typeof available !== 'boolean') throw unknownResultError('isSensorAvailable', result);
    // Android falls back to a weak sensor and calls it available, though it releases no key.
    if (available && biometricStrength !== 'weak') return undefined;
    if (allowScreenLock)
      return isDeviceSecure === true ? undefined : refusal('not-enrolled', 'no-screen-lock');
    if (available) return refusal('unsupported', 'weak-biometrics');
    return readLibraryError(errorCode, '') ?? refusal('unsupported');
  }

  return {
    check,

    async publicKey(alias) {
      const result = await biometrics.getAllKeys(alias);
      if (!Array.isArray(result?.keys)) throw unknownResultError('getAllKeys', result);
      return result.keys.find((key) => key.alias === alias)?.publicKey.replace(/\s/g, '');
    },

    create: (alias) => create(alias, allowScreenLock),

    async remove(alias) {
      await biometrics.deleteKeys(alias);
    },

    async sign(keyAlias, data, { title, message, cancel }) {
      const result: unknown = await biometrics.signWithOptions({
        keyAlias,
        data,
        // iOS shows only the title, and lets it wrap.
        ...(platform.OS === 'ios'
          ? { promptTitle: message }
          : { promptTitle: toOneLine(title), promptSubtitle: toOneLine(message) }),
        ...(cancel && { cancelButtonText: cancel }),
      });
      const { success, signature, errorCode, error } = toRecord(result);
      if (success === true && typeof signature === 'string' && signature)
        return { ok: true, signature: signature.replace(/\s/g, '') };
      // Checking the sensor reveals a lockout or a missing passcode. Otherwise the person most likely pressed Cancel.
      if (success === false && isUnexplainedOnIos(errorCode, error))
        return (
          (await withTimeLimit('isSensorAvailable', check())) ?? refusal('user-cancelled', 'prompt-closed')
        );
      const known = success === false && readLibraryError(errorCode, error);
      if (known) return known;
      throw unknownResultError('signWithOptions', errorCode ?? result);
    },
  };
}
