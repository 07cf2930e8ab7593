import { toRecord } from '../../protocol/objects.js';
import { lookUpCode, refusal, requireMethods, unknownResultError } from '../device-prompt.js';
import { createKeyTimeoutMs, withTimeLimit } from '../key-store.js';
import { noBiometrics, readSystemError } from '../system-errors.js';
import type { Refusal, RefusalReason } from '../types.js';

/** The part of a `ReactNativeBiometrics` instance that is used. */
export interface Biometrics {
  readonly allowDeviceCredentials?: boolean;
  readonly isSensorAvailable: () => Promise<{ available: boolean; error?: string }>;
  readonly biometricKeysExist: () => Promise<{ keysExist: boolean }>;
  readonly createKeys: () => Promise<{ publicKey: string }>;
  readonly deleteKeys: () => Promise<unknown>;
  readonly createSignature: (options: {
    promptMessage: string;
    payload: string;
    cancelButtonText?: string;
  }) => Promise<{ success: boolean; signature?: string; error?: string }>;
}

export function requireBiometrics(given: unknown, ...methods: (keyof Biometrics)[]): void {
  const all = ['isSensorAvailable', 'biometricKeysExist', ...methods];
  requireMethods('biometrics', given, all, 'pass an instance: new ReactNativeBiometrics()');
}

/** The library's own fixed texts. */
const messageReasons: Readonly<Record<string, RefusalReason>> = {
  'Key not found: error item not found': 'not-enrolled',
  'Key not found: error item authentication failed': 'not-verified',
  // The keychain's errSecUserCanceled.
  'Key not found: -128': 'user-cancelled',
  'Cannot generate keys on android versions below 6.0': 'unsupported',
};

/** Resolves a refusal if the sensor cannot be used. */
export async function checkSensor(biometrics: Biometrics): Promise<Refusal | undefined> {
  const result: unknown = await withTimeLimit('isSensorAvailable', biometrics.isSensorAvailable());
  const { available, error } = toRecord(result);
  if (available === true) return undefined;
  if (available !== false) throw unknownResultError('isSensorAvailable', result);
  if (error === 'BIOMETRIC_ERROR_NONE_ENROLLED') return refusal(...noBiometrics);
  return readSystemError(error) ?? refusal('unsupported');
}

export async function hasKey(biometrics: Biometrics): Promise<boolean> {
  const result: unknown = await withTimeLimit('biometricKeysExist', biometrics.biometricKeysExist());
  const { keysExist } = toRecord(result);
  if (typeof keysExist !== 'boolean') throw unknownResultError('biometricKeysExist', result);
  return keysExist;
}

/** Replaces the app's key, and resolves the new public key as base64 of a SubjectPublicKeyInfo. */
export async function createKey(biometrics: Biometrics): Promise<{ ok: true; publicKey: string } | Refusal> {
  let made: unknown;
  try {
    made = await withTimeLimit('createKeys', biometrics.createKeys(), createKeyTimeoutMs);
  } catch (error) {
    // This happens on an Android device with only a PIN, which `allowDeviceCredentials` reports as available. The
    // cause is in `code`.
    const known = readSystemError(toRecord(error).code);
    if (known) return known;
    throw error;
  }
  const { publicKey } = toRecord(made);
  if (typeof publicKey === 'string' && publicKey) return { ok: true, publicKey };
  await deleteKey(biometrics);
  throw unknownResultError('createKeys', made);
}

/** A failed clean-up must not hide why the enrolment failed. */
export const deleteKey = (biometrics: Biometrics) =>
  withTimeLimit('deleteKeys', biometrics.deleteKeys()).catch(() => {});

/** Prompts, and gives the base64 signature or the reason why there is none. */
export async function sign(
  biometrics: Biometrics,
  options: Parameters<Biometrics['createSignature']>[0],
): Promise<{ ok: true; signature: string } | Refusal> {
  let result: unknown;
  try {
    // Android would offer the PIN, which cannot release the library's key. iOS reads this only when it makes a key.
    const biometricsOnly = biometrics.allowDeviceCredentials && { allowDeviceCredentials: false };
    result = await biometrics.createSignature({ ...options, ...biometricsOnly });
  } catch (error) {
    return readRejection(error);
  }
  const { success, signature, error } = toRecord(result);
  if (success === true && typeof signature === 'string' && signature) return { ok: true, signature };
  if (success === false && error === 'User cancellation') return refusal('user-cancelled');
  throw unknownResultError('createSignature', error ?? result);
}

function readRejection(error: unknown): Refusal {
  const { code, message } = toRecord(error);
  const reason = lookUpCode(messageReasons, message);
  const known = reason ? refusal(reason) : readSystemError(message);
  if (known) return known;
  // Android's prompt errors have the same translated text as code and message, so a lockout cannot be told
  // from a timeout.
  if (typeof code === 'string' && code === message) return refusal('not-verified');
  throw error;
}
