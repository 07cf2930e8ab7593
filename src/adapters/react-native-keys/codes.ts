import { reasonFor, refusal } from '../device-prompt.js';
import type { Refusal, RefusalReason } from '../types.js';

const noBiometrics = ['not-enrolled', 'no-biometrics'] as const;
const noScreenLock = ['not-enrolled', 'no-screen-lock'] as const;
const invalidated = ['not-enrolled', 'key-invalidated'] as const;

/** Each platform has its own spelling. */
const endings: Readonly<Record<string, readonly [RefusalReason, string?]>> = {
  USER_CANCEL: ['user-cancelled'],
  USER_CANCELED: ['user-cancelled'],
  // The person asked for another way in, and level 3 has none.
  USER_FALLBACK: ['user-cancelled'],
  SYSTEM_CANCEL: ['system-cancelled'],
  SYSTEM_CANCELED: ['system-cancelled'],
  NOT_INTERACTIVE: ['system-cancelled'],
  ACTIVITY_NOT_AVAILABLE: ['system-cancelled'],
  AUTHENTICATION_FAILED: ['not-verified'],
  BIOMETRIC_ERROR: ['not-verified'],
  // Some of iOS's cancels arrive as this too.
  SIGNATURE_CREATION_FAILED: ['not-verified', 'signing-failed'],
  BIOMETRIC_TIMEOUT: ['timeout'],
  BIOMETRIC_LOCKOUT: ['locked-out'],
  BIOMETRIC_LOCKOUT_PERMANENT: ['locked-out'],
  BIOMETRY_LOCKOUT: ['locked-out'],
  BIOMETRY_LOCKOUT_PERMANENT: ['locked-out'],
  TOUCH_ID_LOCKOUT: ['locked-out'],
  KEY_NOT_FOUND: ['not-enrolled', 'no-key'],
  BIOMETRY_CURRENT_SET_CHANGED: invalidated,
  // The Secure Enclave's "corrupted data", which it says of a key that it no longer releases.
  KEY_ACCESS_FAILED: invalidated,
  BiometricErrorNoneEnrolled: noBiometrics,
  BIOMETRY_NOT_ENROLLED: noBiometrics,
  TOUCH_ID_NOT_ENROLLED: noBiometrics,
  NO_BIOMETRICS_ENROLLED: noBiometrics,
  PASSCODE_NOT_SET: noScreenLock,
  NO_DEVICE_CREDENTIAL: noScreenLock,
  BIOMETRIC_NOT_AVAILABLE: ['unsupported'],
  BIOMETRIC_UNAVAILABLE: ['unsupported'],
  BIOMETRY_NOT_AVAILABLE: ['unsupported'],
  BIOMETRY_DISCONNECTED: ['unsupported'],
  TOUCH_ID_NOT_AVAILABLE: ['unsupported'],
  NO_BIOMETRIC_HARDWARE: ['unsupported'],
  SECURE_ENCLAVE_NOT_AVAILABLE: ['unsupported'],
  KEY_ALREADY_EXISTS: ['adapter-error', 'key-exists'],
};

/** What the library's code and text mean, where they are known. */
export function refusalFor(code: unknown, text: unknown): Refusal | undefined {
  // Android has no code for these two, but passes on its exception's text, which is never translated.
  if (/Key permanently invalidated/i.test(String(text))) return refusal(...invalidated);
  if (/At least one biometric must be enrolled/.test(String(text))) return refusal(...noBiometrics);
  const ending = reasonFor(endings, code);
  return ending && refusal(...ending);
}
