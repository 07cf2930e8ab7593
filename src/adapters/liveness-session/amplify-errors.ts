import { StepUpError } from '../../protocol/error.js';
import { isObject } from '../../protocol/objects.js';
import { lookUpCode, type RefusalCause, refusal } from '../device-prompt.js';
import type { Refusal } from '../types.js';

const noCamera: RefusalCause = ['unsupported', 'no-camera'];

/** The states of @aws-amplify/ui-react-liveness that the person or their device caused. */
const causesByState: Readonly<Record<string, RefusalCause>> = {
  CAMERA_ACCESS_ERROR: ['permission-denied', 'camera-denied'],
  CAMERA_FRAMERATE_ERROR: ['unsupported', 'camera-too-slow'],
  DEFAULT_CAMERA_NOT_FOUND_ERROR: noCamera,
  MOBILE_LANDSCAPE_ERROR: ['system-cancelled', 'landscape'],
  FACE_DISTANCE_ERROR: ['not-verified', 'face-too-close'],
  MULTIPLE_FACES_ERROR: ['not-verified', 'several-faces'],
  TIMEOUT: ['timeout'],
  FRESHNESS_TIMEOUT: ['timeout'],
};

/**
 * Amplify reports `CAMERA_ACCESS_ERROR` for every camera that did not open, and drops the error's name. Only the
 * message, from Amplify or Chromium, tells a missing or busy camera from a denied one.
 */
const causesByCameraMessage: readonly (readonly [RegExp, RefusalCause])[] = [
  [/No real video devices found|Requested device not found/, noCamera],
  [/Could not start video source|Device in use/, ['system-cancelled', 'camera-busy']],
];

/**
 * Turns the `{ state, error }` that Amplify's liveness component passes to `onError` into a refusal. Throws for a
 * fault that the host must know about, and for anything that did not come from Amplify.
 */
export function readAmplifyError(cause: unknown): Refusal {
  if (!isObject(cause)) throw cause;
  const { state, error } = cause;
  if (state === 'CONNECTION_TIMEOUT') {
    const message = "Amplify's liveness component could not connect to Amazon.";
    throw new StepUpError('no-reply', message, { cause, detail: 'no-reply' });
  }
  if (state === 'SERVER_ERROR') {
    const message = "Amazon answered Amplify's liveness component with an error.";
    throw new StepUpError('invalid-reply', message, { cause, detail: 'provider-unavailable' });
  }
  const cameraText = state === 'CAMERA_ACCESS_ERROR' && isObject(error) ? String(error.message) : '';
  const known =
    causesByCameraMessage.find(([pattern]) => pattern.test(cameraText))?.[1] ??
    lookUpCode(causesByState, state);
  if (!known) throw cause;
  return refusal(...known);
}
