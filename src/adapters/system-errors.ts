import { lookUpCode, type RefusalCause, refusal } from './device-prompt.js';
import type { Refusal } from './types.js';

export const noBiometrics: RefusalCause = ['not-enrolled', 'no-biometrics'];
export const noScreenLock: RefusalCause = ['not-enrolled', 'no-screen-lock'];
export const keyInvalidated: RefusalCause = ['not-enrolled', 'key-invalidated'];

/** Apple's `LAError` codes. */
const causesByAppleCode: Readonly<Record<string, RefusalCause>> = {
  '-1': ['not-verified'],
  '-2': ['user-cancelled'],
  '-3': ['user-cancelled'],
  '-4': ['system-cancelled'],
  '-5': noScreenLock,
  '-6': ['unsupported'],
  '-7': noBiometrics,
  '-8': ['locked-out'],
  '-9': ['system-cancelled'],
  '-1004': ['system-cancelled'],
};

/** The exceptions of Android's key store, whose texts are never translated. */
const causesByAndroidMessage: readonly (readonly [RegExp, RefusalCause])[] = [
  [/Key permanently invalidated/i, keyInvalidated],
  // Android 9 and older say "fingerprint".
  [/At least one (biometric|fingerprint) must be enrolled/, noBiometrics],
  [/Secure lock screen must be enabled/, noScreenLock],
];

/** Reads an error of iOS or Android that a library has no code for, and quotes inside its own text. */
export function readSystemError(text: unknown): Refusal | undefined {
  if (typeof text !== 'string') return undefined;
  const appleCode = /Domain=com\.apple\.LocalAuthentication Code=(-\d+)/.exec(text)?.[1];
  const cause =
    lookUpCode(causesByAppleCode, appleCode) ??
    causesByAndroidMessage.find(([pattern]) => pattern.test(text))?.[1];
  return cause && refusal(...cause);
}
