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

/** Options of `authenticateAsync`, under the library's own names. */
export interface ExpoPrompt {
  promptMessage?: string;
  promptSubtitle?: string;
  promptDescription?: string;
  cancelLabel?: string;
  fallbackLabel?: string;
  disableDeviceFallback?: boolean;
  requireConfirmation?: boolean;
  /**
   * On Android, the default also accepts weak (class 2) biometrics. Android 9 and 10 cannot combine `strong` with the
   * screen lock, so add `disableDeviceFallback: true` there.
   */
  biometricsSecurityLevel?: 'weak' | 'strong';
}

/** Options of `createExpoAdapter`. */
export interface ExpoAdapterOptions {
  /** From `import * as LocalAuthentication from 'expo-local-authentication'`. */
  readonly localAuthentication: {
    readonly authenticateAsync: (options: ExpoPrompt) => Promise<{ success: boolean; error?: string }>;
    readonly cancelAuthenticate?: () => Promise<void>;
  };
  /**
   * Required with `stepup-verifier`, which accepts this adapter's unsigned result only with `allowUnverifiedDevice`.
   */
  readonly client?: DeviceClient | undefined;
  /**
   * Overrides the prompt's defaults, which show the request's message in its first language and allow the screen
   * lock.
   */
  readonly prompt?: ((call: AdapterCall) => ExpoPrompt) | undefined;
}

const causesByCode: Readonly<Record<string, RefusalCause>> = {
  user_cancel: ['user-cancelled'],
  // The person chose the fallback button, and level 3 has no fallback.
  user_fallback: ['user-cancelled'],
  app_cancel: ['system-cancelled'],
  system_cancel: ['system-cancelled'],
  authentication_failed: ['not-verified'],
  unable_to_process: ['not-verified'],
  lockout: ['locked-out'],
  not_enrolled: noBiometrics,
  passcode_not_set: noScreenLock,
  not_available: ['unsupported'],
  // iOS gives this one, though the library's types leave it out.
  missing_usage_description: ['unsupported'],
  timeout: ['timeout'],
  invalid_context: ['adapter-error'],
  no_space: ['adapter-error'],
  unknown: ['adapter-error'],
};

/**
 * Creates a level-3 adapter on expo-local-authentication. It reports only yes or no, and gives a server no proof.
 *
 * @example
 * ```ts
 * import * as LocalAuthentication from 'expo-local-authentication';
 * import { createExpoAdapter } from 'stepup-engine/adapters/expo';
 *
 * const device = createExpoAdapter({ localAuthentication: LocalAuthentication, client });
 * ```
 */
export function createExpoAdapter(options: ExpoAdapterOptions): DeviceAdapter {
  const hint = 'pass the module expo-local-authentication';
  requireMethods('localAuthentication', options?.localAuthentication, ['authenticateAsync'], hint);
  const { localAuthentication, client, prompt } = options;
  if (client) requireClient(client);
  const dismiss = () => localAuthentication.cancelAuthenticate?.();

  async function showPrompt(call: AdapterCall): Promise<Result> {
    const settings = { promptMessage: buildPromptText(call).message, ...prompt?.(call) };
    try {
      return readResult(await localAuthentication.authenticateAsync(settings));
    } catch (error) {
      // The library's web build has no prompt.
      if (toRecord(error).code === 'ERR_UNAVAILABLE') return refusal('unsupported');
      throw error;
    }
  }

  return {
    authenticate: (call) =>
      reportUnverifiedPrompt(client, call, () => untilAborted(call.signal, () => showPrompt(call), dismiss)),
  };
}

function readResult(result: unknown): Result {
  const { success, error, warning } = toRecord(result);
  if (success === true && !error) return { ok: true };
  // Android's `not_enrolled` means that there is no screen lock, and only its warning says so.
  if (error === 'not_enrolled' && /isDeviceSecure/.test(`${warning}`)) return refusal(...noScreenLock);
  // iOS spells an error that the library has no name for as `unknown: <code>, <text>`.
  const cause = lookUpCode(
    causesByCode,
    typeof error === 'string' ? error.replace(/^unknown:.*/s, 'unknown') : error,
  );
  if (success === false && cause) return refusal(...cause);
  throw unknownResultError('authenticateAsync', error ?? result);
}
