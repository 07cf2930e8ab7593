import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import {
  lookUpCode,
  type RefusalCause,
  refusal,
  requireMethods,
  unknownResultError,
} from '../device-prompt.js';
import type { DeviceKeys } from '../signing/types.js';
import { keyInvalidated, noBiometrics, noScreenLock } from '../system-errors.js';
import { watchGracePeriod } from './grace-period.js';

type KeyProtection = 'BIOMETRY' | 'BIOMETRY_OR_PASSCODE';

/** Options of `createCapacitorKeys`. */
export interface CapacitorKeysOptions {
  /**
   * `CryptoApi` from `@perfood/capacitor-crypto-api`. On Android its prompt always reads "Biometric login".
   *
   * An invalidated key ends as `not-enrolled` on Android, after the prompt. On iOS it may give only the detail
   * `signing-failed`. An Android emulator has no secure hardware, so it is `unsupported` with the detail
   * `no-secure-key`.
   */
  readonly cryptoApi: {
    getBiometricsStatus(options: { type: KeyProtection }): Promise<{ status: string }>;
    isDevicePasscodeSet?(): Promise<{ isDevicePasscodeSet: boolean }>;
    loadKey(options: { tag: string; algorithm: 'ecdsa' }): Promise<{ publicKey?: string }>;
    generateKey(options: {
      tag: string;
      algorithm: 'ecdsa';
      type: KeyProtection;
    }): Promise<{ publicKey?: string }>;
    deleteKey(options: { tag: string; algorithm: 'ecdsa' }): Promise<void>;
    sign(options: { tag: string; data: string; type: KeyProtection }): Promise<{ signature?: string }>;
  };
  /**
   * `Capacitor` from `@capacitor/core`. It is used to refuse the plugin's web build, which does not protect its keys.
   */
  readonly capacitor: { readonly getPlatform: () => string };
  /**
   * Whether the screen lock also releases the key, as it does by default. With `false` only a face or finger
   * does. A change needs a new enrolment.
   */
  readonly allowScreenLock?: boolean | undefined;
}

/** The plugin puts these in a rejection's `message`. */
const causesByMessage: Readonly<Record<string, RefusalCause>> = {
  user_cancelled: ['user-cancelled'],
  lockout: ['locked-out'],
  signing_failed: ['not-verified', 'signing-failed'],
  // Android: the person passed the prompt, and the key still would not sign.
  'CryptoAPIPlugin.sign: Error authenticating user': keyInvalidated,
};

/** Android wraps base64 in lines. */
const removeLineBreaks = (value: unknown) =>
  (typeof value === 'string' && value.replace(/\s/g, '')) || undefined;

/**
 * Creates the `keys` of `createSigningAdapter` on `@perfood/capacitor-crypto-api`. The plugin's prompt cannot show
 * the request's text.
 *
 * The plugin writes what it signs, which holds the request's text, to logcat and to the iOS console.
 * docs/platform-adapters.md says how to remove that from a release build.
 *
 * @example
 * ```ts
 * import { Capacitor } from '@capacitor/core';
 * import { CryptoApi } from '@perfood/capacitor-crypto-api';
 * import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
 * import { createSigningAdapter } from 'stepup-engine/adapters/signing';
 *
 * const keys = createCapacitorKeys({ cryptoApi: CryptoApi, capacitor: Capacitor });
 * const device = createSigningAdapter({ keys, client, account });
 * ```
 */
export function createCapacitorKeys(options: CapacitorKeysOptions): DeviceKeys {
  const methods = ['getBiometricsStatus', 'loadKey', 'generateKey', 'deleteKey', 'sign'];
  requireMethods(
    'cryptoApi',
    options?.cryptoApi,
    methods,
    'pass CryptoApi from @perfood/capacitor-crypto-api',
  );
  requireMethods('capacitor', options.capacitor, ['getPlatform'], 'pass Capacitor from @capacitor/core');
  const { cryptoApi, capacitor, allowScreenLock = true } = options;
  if (typeof allowScreenLock !== 'boolean')
    throwInvalidOption('allowScreenLock', allowScreenLock, 'true or false');
  // Without a `type`, the plugin makes a key that signs with no prompt.
  const type = allowScreenLock ? 'BIOMETRY_OR_PASSCODE' : 'BIOMETRY';
  const algorithm = 'ecdsa';
  const platform = capacitor.getPlatform();
  const grace = platform === 'android' ? watchGracePeriod() : undefined;

  const publicKey = async (tag: string) =>
    removeLineBreaks((await cryptoApi.loadKey({ tag, algorithm })).publicKey);
  const lacksScreenLock = async () =>
    platform === 'ios' && (await cryptoApi.isDevicePasscodeSet?.())?.isDevicePasscodeSet === false;

  return {
    async check() {
      if (platform !== 'ios' && platform !== 'android') return refusal('unsupported', 'not-native');
      try {
        const { status } = await cryptoApi.getBiometricsStatus({ type });
        if (status === 'SUCCESS') return undefined;
        // iOS reports UNKNOWN both without a passcode and during a lockout. `sign` reports the lockout later.
        if (status === 'UNKNOWN') return (await lacksScreenLock()) ? refusal(...noScreenLock) : undefined;
        if (status === 'HARDWARE_UNAVAILABLE') return refusal('unsupported');
        if (status !== 'NONE_ENROLLED') throw unknownResultError('getBiometricsStatus', status);
        return refusal(...(allowScreenLock ? noScreenLock : noBiometrics));
      } catch (error) {
        // Capacitor's own code, where the plugin is missing from the native build.
        if (toRecord(error).code === 'UNIMPLEMENTED') return refusal('unsupported', 'not-native');
        throw error;
      }
    },

    publicKey,

    async create(tag) {
      // The plugin would return the existing key as if it were new.
      if (await publicKey(tag)) return refusal('adapter-error', 'key-exists');
      const made = removeLineBreaks((await cryptoApi.generateKey({ tag, algorithm, type })).publicKey);
      // The plugin gives no reason for a failure. The causes are Android below 11, or no secure hardware.
      return made ? { ok: true, publicKey: made } : refusal('unsupported', 'no-secure-key');
    },

    remove: (tag) => cryptoApi.deleteKey({ tag, algorithm }),

    async sign(tag, data, { signal }) {
      await grace?.waitUntilOver(signal);
      if (signal.aborted) return refusal('system-cancelled');
      try {
        const signature = removeLineBreaks((await cryptoApi.sign({ tag, data, type })).signature);
        if (!signature) return refusal(...keyInvalidated);
        grace?.restart();
        return { ok: true, signature };
      } catch (error) {
        const { message, code } = toRecord(error);
        // iOS has the cause in `code`.
        if (code === 'Key not found') return refusal('not-enrolled', 'no-key');
        const cause = lookUpCode(causesByMessage, message);
        if (cause) return refusal(...cause);
        throw error;
      }
    },
  };
}
