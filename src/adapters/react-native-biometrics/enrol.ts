import { requireMethods } from '../device-prompt.js';
import { clientHint, enrolmentRefusal, runEnrolmentStep } from '../device-proof.js';
import { isRefused, sendKey } from '../enrol-key.js';
import type { EnrolledCredential, Enrolment, Verdict, VerifierClient } from '../http/types.js';
import { type Biometrics, checkSensor, createKey, deleteKey, hasKey, requireBiometrics } from './native.js';

/** Options of `enrolReactNativeBiometrics`. */
export interface ReactNativeBiometricsEnrolment extends Enrolment {
  /** `new ReactNativeBiometrics()`. */
  readonly biometrics: Biometrics;
  /** From `createVerifierClient`. */
  readonly client: Pick<VerifierClient, 'enrolKey'>;
  /**
   * The library holds one key per app, and making another destroys it before the verifier has approved. If there is a
   * key already, enrolment is therefore refused with the detail `already-enrolled` unless this is `true`. Pass it after
   * a tap has ended as `not-enrolled`.
   */
  readonly replace?: boolean | undefined;
}

/** The public key of an enrolment that got no verdict. It is kept because the library returns it only once. */
const unconfirmedKeys = new WeakMap<Biometrics, string>();

/**
 * Makes the app's signing key and gives its public half to the verifier. A key that the verifier refuses is
 * deleted. One that gets no verdict may be enrolled, so it stays, and the next call sends it again.
 *
 * @deprecated The library's last release was in 2022. Use `createSigningAdapter` with `createReactNativeKeys`,
 * and its `enrol`.
 */
export async function enrolReactNativeBiometrics(
  options: ReactNativeBiometricsEnrolment,
): Promise<Verdict<{ readonly credential: EnrolledCredential }>> {
  requireBiometrics(options?.biometrics, 'createKeys', 'deleteKeys');
  requireMethods('client', options.client, ['enrolKey'], clientHint);
  const { biometrics, client, signal, replace } = options;

  const mayReplace = replace === true || unconfirmedKeys.has(biometrics);
  const ready = await runEnrolmentStep(signal, () => checkDevice(biometrics, mayReplace));
  if (!ready.ok) return ready;

  const unconfirmedKey = ready.hasKey ? unconfirmedKeys.get(biometrics) : undefined;
  let publicKey = unconfirmedKey;
  if (!publicKey) {
    unconfirmedKeys.delete(biometrics);
    // This call ignores the signal, because a key that was created after the abort would never be deleted.
    const made = await createKey(biometrics);
    if (!made.ok) return enrolmentRefusal(made.reason, 'The key needs a face or finger.', made.detail);
    publicKey = made.publicKey;
  }

  const isSent = !signal?.aborted;
  unconfirmedKeys.set(biometrics, publicKey);
  const verdict = await sendKey(client, 'device-key', publicKey, options);
  const shouldDeleteKey = !unconfirmedKey && (!isSent || isRefused(verdict));
  if (verdict.ok || shouldDeleteKey) unconfirmedKeys.delete(biometrics);
  if (shouldDeleteKey) await deleteKey(biometrics);
  return verdict;
}

async function checkDevice(biometrics: Biometrics, mayReplace: boolean) {
  const unavailable = await checkSensor(biometrics);
  if (unavailable)
    return enrolmentRefusal(
      unavailable.reason,
      'This device has no biometric sensor ready for use.',
      unavailable.detail,
    );
  const keyExists = await hasKey(biometrics);
  if (mayReplace || !keyExists) return { ok: true, hasKey: keyExists } as const;
  const message = 'This app has a key already. Pass `replace: true` to destroy it and enrol a new one.';
  return enrolmentRefusal('refused', message, 'already-enrolled');
}
