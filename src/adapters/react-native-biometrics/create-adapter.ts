import { buildPromptText, refusal } from '../device-prompt.js';
import { type DeviceClient, proveDevice, requireClient } from '../device-proof.js';
import type { AdapterCall, DeviceAdapter } from '../types.js';
import { isSignedBy } from './is-signed-by.js';
import { type Biometrics, checkSensor, hasKey, requireBiometrics, sign } from './native.js';

/** Options of `createSignature`, under the library's own names. */
export interface ReactNativeBiometricsPrompt {
  promptMessage?: string;
  cancelButtonText?: string;
}

/** Options of `createReactNativeBiometricsAdapter`. */
export interface ReactNativeBiometricsAdapterOptions {
  /**
   * `new ReactNativeBiometrics()`. The library holds one RSA-2048 key for the whole app. Once a second account has
   * enrolled, the first one's taps end as `not-enrolled` with the detail `key-replaced`.
   *
   * Its `allowDeviceCredentials` lets the screen lock count on iOS only. On Android a PIN cannot release the key, so a
   * phone with only a PIN is `not-enrolled`. Android's prompt errors arrive as translated text, so a lockout there ends
   * as `not-verified`.
   */
  readonly biometrics: Biometrics;
  /** From `createVerifierClient`. */
  readonly client: DeviceClient;
  /** Overrides the prompt's default, which shows the request's message in its first language. */
  readonly prompt?: ((call: AdapterCall) => ReactNativeBiometricsPrompt) | undefined;
}

/**
 * Creates a level-3 adapter on react-native-biometrics. After local device authentication, a key signs the displayed
 * text, the action and the server's nonce.
 *
 * @deprecated The library's last release was in 2022. Use `createSigningAdapter` with `createReactNativeKeys`. Each
 * person then enrols once more.
 */
export function createReactNativeBiometricsAdapter(
  options: ReactNativeBiometricsAdapterOptions,
): DeviceAdapter {
  requireBiometrics(options?.biometrics, 'createSignature');
  requireClient(options.client);
  const { biometrics, client, prompt } = options;

  const check = async () =>
    (await checkSensor(biometrics)) ??
    ((await hasKey(biometrics)) ? undefined : refusal('not-enrolled', 'no-key'));

  return {
    async authenticate(call) {
      let isAccountsKey = () => true;
      const result = await proveDevice(client, call, {
        kind: 'device-key',
        check,
        async ask({ nonce, statement, publicKeys }) {
          const wording = { promptMessage: buildPromptText(call).message, ...prompt?.(call) };
          const signed = await sign(biometrics, { ...wording, payload: statement });
          if (!signed.ok) return signed;
          const { signature } = signed;
          isAccountsKey = () => publicKeys?.some((publicKey) => isSignedBy(publicKey, signature)) ?? false;
          return { ok: true, evidence: { kind: 'device-key', nonce, signature } };
        },
      });
      // The app has one key, so another account's enrolment replaces this one's. Only a new enrolment helps.
      const isReplaced = !result.ok && result.detail === 'invalid-signature' && !isAccountsKey();
      return isReplaced ? refusal('not-enrolled', 'key-replaced') : result;
    },
  };
}
