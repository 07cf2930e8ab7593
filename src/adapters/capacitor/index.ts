import { toRecord } from '../../protocol/objects.js';
import {
  buildPromptText,
  lookUpCode,
  type RefusalCause,
  refusal,
  requireMethods,
  unknownResultError,
  untilAborted,
} from '../device-prompt.js';
import { type DeviceClient, reportUnverifiedPrompt, requireClient } from '../device-proof.js';
import { noBiometrics, noScreenLock } from '../system-errors.js';
import type { AdapterCall, DeviceAdapter, Result } from '../types.js';

/** Options of `BiometricAuth.authenticate`, under the library's own names. */
export interface CapacitorPrompt {
  reason?: string;
  cancelTitle?: string;
  allowDeviceCredential?: boolean;
  iosFallbackTitle?: string;
  androidTitle?: string;
  androidSubtitle?: string;
  androidConfirmationRequired?: boolean;
  /**
   * The library's `AndroidBiometryStrength`: 0 is weak, 1 is strong. On Android 9 and 10 the plugin lowers it to weak
   * if the screen lock is allowed too.
   */
  androidBiometryStrength?: 0 | 1;
}

/** Options of `createCapacitorAdapter`. */
export interface CapacitorAdapterOptions {
  /**
   * `BiometricAuth` from `@aparajita/capacitor-biometric-auth`. On iOS, put `NSFaceIDUsageDescription` in Info.plist,
   * or Face ID crashes the app.
   */
  readonly biometricAuth: { readonly authenticate: (options: CapacitorPrompt) => Promise<void> };
  /** `Capacitor` from `@capacitor/core`. It is used to refuse the plugin's web build, which only simulates a prompt. */
  readonly capacitor: { readonly isNativePlatform: () => boolean };
  /**
   * Required with `stepup-verifier`, which accepts this adapter's unsigned result only with `allowUnverifiedDevice`.
   */
  readonly client?: DeviceClient | undefined;
  /**
   * Overrides the prompt's defaults, which show the request in its first language, ask for strong biometry and allow
   * the screen lock.
   */
  readonly prompt?: ((call: AdapterCall) => CapacitorPrompt) | undefined;
}

const causesByCode: Readonly<Record<string, RefusalCause>> = {
  userCancel: ['user-cancelled'],
  // The person chose the fallback button, and level 3 has no fallback.
  userFallback: ['user-cancelled'],
  appCancel: ['system-cancelled'],
  systemCancel: ['system-cancelled'],
  notInteractive: ['system-cancelled'],
  authenticationFailed: ['not-verified'],
  biometryLockout: ['locked-out'],
  biometryNotEnrolled: noBiometrics,
  passcodeNotSet: noScreenLock,
  noDeviceCredential: noScreenLock,
  biometryNotAvailable: ['unsupported'],
  invalidContext: ['adapter-error'],
  // Capacitor's own codes, where the plugin is missing from the native build.
  UNIMPLEMENTED: ['unsupported'],
  UNAVAILABLE: ['unsupported'],
};

/**
 * Creates a level-3 adapter on `@aparajita/capacitor-biometric-auth`. It reports only yes or no, and gives a server
 * no proof.
 *
 * @example
 * ```ts
 * import { BiometricAuth } from '@aparajita/capacitor-biometric-auth';
 * import { Capacitor } from '@capacitor/core';
 * import { createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
 *
 * const device = createCapacitorAdapter({ biometricAuth: BiometricAuth, capacitor: Capacitor, client });
 * ```
 */
export function createCapacitorAdapter(options: CapacitorAdapterOptions): DeviceAdapter {
  const hint = 'pass BiometricAuth from @aparajita/capacitor-biometric-auth';
  requireMethods('biometricAuth', options?.biometricAuth, ['authenticate'], hint);
  requireMethods('capacitor', options.capacitor, ['isNativePlatform'], 'pass Capacitor from @capacitor/core');
  const { biometricAuth, capacitor, client, prompt } = options;
  if (client) requireClient(client);

  async function showPrompt(call: AdapterCall): Promise<Result> {
    // The web build is a `confirm()` box that anybody can accept.
    if (capacitor.isNativePlatform() !== true) return refusal('unsupported');
    const { title, message } = buildPromptText(call);
    const settings: CapacitorPrompt = {
      reason: message,
      androidTitle: title,
      allowDeviceCredential: true,
      androidBiometryStrength: 1,
      ...prompt?.(call),
    };
    let result: unknown;
    try {
      result = await biometricAuth.authenticate(settings);
    } catch (error) {
      const cause = lookUpCode(causesByCode, toRecord(error).code);
      if (cause) return refusal(...cause);
      throw error;
    }
    // The plugin signals success by resolving `undefined`. A similar library that resolves `false` must not pass.
    if (result !== undefined) throw unknownResultError('BiometricAuth.authenticate', result);
    return { ok: true };
  }

  return {
    authenticate: (call) =>
      reportUnverifiedPrompt(client, call, () => untilAborted(call.signal, () => showPrompt(call))),
  };
}
