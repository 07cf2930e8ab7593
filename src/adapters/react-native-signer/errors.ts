import { escapeControls } from '../../protocol/describe.js';
import { StepUpError } from '../../protocol/error.js';
import { isObject } from '../../protocol/objects.js';
import { keyStoreError, noSecureHardwareMessage } from '../key-store.js';

/** The library's code is in `message` on both systems. On iOS, `code` is always -1. */
export const hasCode = (error: unknown, code: string) =>
  isObject(error) && (error.message === code || error.code === code);

/** The text of the system's own error, where the library passes one on. */
const readSystemText = (error: unknown) =>
  isObject(error) && isObject(error.userInfo) ? error.userInfo.error : undefined;

export const noSecureKeyError = (message: string, cause?: unknown) =>
  new StepUpError('invalid-reply', message, { cause, detail: 'no-secure-key' });

/** Wraps a rejection whose message is only a code in an error that names the call. */
export function wrapFailure(call: string, cause: unknown): StepUpError {
  const code = isObject(cause) ? cause.message : cause;
  const text = readSystemText(cause);
  return keyStoreError(escapeControls(`crypto.${call} failed: ${code}${text ? ` (${text})` : ''}`), cause);
}

const noHardwareCodes = ['UNSUPPORTED_DEVICE', 'WRONG_KEY_CONFIGURATION', 'API_LEVEL_NOT_SUPPORTED'];

export function wrapGenerateFailure(cause: unknown): StepUpError {
  // On Android the library refuses a key outside secure hardware with an exception that has no text.
  const isSoftwareKey = hasCode(cause, 'UNKNOWN_EXCEPTION') && !readSystemText(cause);
  const hasNoHardware = isSoftwareKey || noHardwareCodes.some((code) => hasCode(cause, code));
  return hasNoHardware ? noSecureKeyError(noSecureHardwareMessage, cause) : wrapFailure('generate', cause);
}
