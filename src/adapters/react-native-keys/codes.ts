import { lookUpCode, type RefusalCause, refusal } from '../device-prompt.js';
import { keyInvalidated, noBiometrics, noScreenLock, readSystemError } from '../system-errors.js';
import type { Refusal } from '../types.js';

/** The library's error codes. iOS and Android spell the same error differently. */
const causesByCode: Readonly<Record<string, RefusalCause>> = {
  USER_CANCEL: ['user-cancelled'],
  USER_CANCELED: ['user-cancelled'],
  // The person chose the fallback button, and level 3 has no fallback.
  USER_FALLBACK: ['user-cancelled'],
  SYSTEM_CANCEL: ['system-cancelled'],
  SYSTEM_CANCELED: ['system-cancelled'],
  NOT_INTERACTIVE: ['system-cancelled'],
  ACTIVITY_NOT_AVAILABLE: ['system-cancelled'],
  PROMPT_ERROR: ['system-cancelled'],
  AUTHENTICATION_FAILED: ['not-verified'],
  BIOMETRIC_ERROR: ['not-verified'],
  SIGNATURE_CREATION_FAILED: ['not-verified', 'signing-failed'],
  BIOMETRIC_TIMEOUT: ['timeout'],
  BIOMETRIC_LOCKOUT: ['locked-out'],
  BIOMETRIC_LOCKOUT_PERMANENT: ['locked-out'],
  BIOMETRY_LOCKOUT: ['locked-out'],
  BIOMETRY_LOCKOUT_PERMANENT: ['locked-out'],
  TOUCH_ID_LOCKOUT: ['locked-out'],
  KEY_NOT_FOUND: ['not-enrolled', 'no-key'],
  BIOMETRY_CURRENT_SET_CHANGED: keyInvalidated,
  // The Secure Enclave reports "corrupted data" for a key that it no longer releases.
  KEY_ACCESS_FAILED: keyInvalidated,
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
  KEY_CREATION_FAILED: ['unsupported', 'no-secure-key'],
  KEY_ALREADY_EXISTS: ['adapter-error', 'key-exists'],
};

/** Turns the library's error code and text into a refusal, if either is known. */
export function readLibraryError(code: unknown, text: unknown): Refusal | undefined {
  const cause = lookUpCode(causesByCode, code);
  return readSystemError(text) ?? (cause && refusal(...cause));
}

/**
 * iOS ends a prompt with an `LAError`, which is -2 for Cancel. The library looks only for the keychain's codes, so
 * it drops that error and gives this fixed text, which Android never does.
 */
export const isUnexplainedOnIos = (code: unknown, text: unknown) =>
  code === 'SIGNATURE_CREATION_FAILED' && text === 'Failed to create digital signature';
