import { type Ending, reasonFor, refusal } from './device-prompt.js';
import type { Refusal } from './types.js';

export const noBiometrics: Ending = ['not-enrolled', 'no-biometrics'];
export const noScreenLock: Ending = ['not-enrolled', 'no-screen-lock'];
export const keyInvalidated: Ending = ['not-enrolled', 'key-invalidated'];

/** Apple's `LAError` codes. */
const appleEndings: Readonly<Record<string, Ending>> = {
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
const androidEndings: readonly (readonly [RegExp, Ending])[] = [
  [/Key permanently invalidated/i, keyInvalidated],
  // Android 9 and older say "fingerprint".
  [/At least one (biometric|fingerprint) must be enrolled/, noBiometrics],
  [/Secure lock screen must be enabled/, noScreenLock],
];

/** Reads an error of iOS or Android that a library has no code for, and quotes inside its own text. */
export function readSystemError(text: unknown): Refusal | undefined {
  if (typeof text !== 'string') return undefined;
  const appleCode = /Domain=com\.apple\.LocalAuthentication Code=(-\d+)/.exec(text)?.[1];
  const ending =
    reasonFor(appleEndings, appleCode) ?? androidEndings.find(([pattern]) => pattern.test(text))?.[1];
  return ending && refusal(...ending);
}
