import { sentences } from './english.js';
import type { Wording } from './types.js';

const noLongerOpen: Wording = ['This request is no longer open.', 'check-history'];
const staleCheck: Wording = ['The check is no longer valid.', 'try-again'];
const mismatch: Wording = ['The app and the server disagree about this request.', 'contact-support'];
const weakDevice: Wording = ['This device cannot give the proof that this request needs.', 'contact-support'];
const unusableKey: Wording = ['The key that this device made was not accepted.', 'contact-support'];
const noKey: Wording = ['This device is not set up for this check.', 'enrol'];
const noSigner: Wording = ['This device is not set up to answer requests.', 'enrol'];
const outdatedApp: Wording = ['This version of the app cannot do the selfie check.', 'contact-support'];
const enrolFaceAgain: Wording = ['Your face has to be set up again.', 'enrol'];
const badPictures: Wording = ['The pictures could not be used.', 'try-again'];
const selfieLock: Wording = ['Selfies are locked after too many tries.', 'wait'];

/**
 * The wording for each detail that is more specific than its reason. Any other detail gets its reason's wording. A
 * `reason/detail` key is for a detail whose meaning depends on the reason.
 */
export const details: Readonly<Record<string, Wording>> = {
  // The session and the connection
  unauthenticated: ['Your session has ended.', 'sign-in'],
  'rate-limited': ['There were too many tries in a short time.', 'wait'],
  unavailable: ['The service is not available at the moment.', 'wait'],
  'no-reply': ['The server could not be reached. Check your connection.', 'try-again'],
  'too-large': ['The app sent more than the server accepts.', 'contact-support'],
  'headers-failed': ['The app could not confirm your session. Check your connection.', 'try-again'],
  redirected: ['The connection was led to another address, so the app stopped.', 'contact-support'],

  // The request
  cancelled: ['This request was withdrawn.', 'none'],
  reported: ['This request was reported as not yours, and is closed.', 'none'],
  busy: ['Another answer is still in progress.', 'wait'],
  'no-longer-pending': noLongerOpen,
  'no-longer-listed': ['This request is no longer in your list. Look for it again.', 'try-again'],
  'user-erased': ['Your data was deleted while this was in progress.', 'contact-support'],
  'unknown-notification': noLongerOpen,
  'unknown-action': mismatch,
  'wrong-method': mismatch,
  'number-required': ['This request needs the number that is shown where you started it.', 'try-again'],
  'wrong-number': ['That is not the number that is shown where you started this request.', 'try-again'],
  'refused/wrong-number': ['This request was closed after too many wrong numbers.', 'new-request'],
  'invalid-proof': staleCheck,
  'invalid-challenge': staleCheck,
  'password-locked': ['Your password is locked after too many wrong tries.', 'wait'],
  'last-wrong-code': ['A wrong code was entered too many times.', 'wait'],
  'code-locked': ['This check is locked after too many wrong codes.', 'wait'],
  'unknown-method': ['This way of confirming is not available.', 'contact-support'],

  // Keys and enrolment
  'signature-required': noSigner,
  'invalid-signature': ['This device was not recognised.', 'enrol'],
  'signer-failed': ['This device could not sign your answer.', 'try-again'],
  'signing-failed': ['This device could not sign your answer.', 'try-again'],
  'signer-not-enrolled': noSigner,
  'key-store-failed': ['This device could not reach its secure storage.', 'try-again'],
  'prompt-closed': ['The check was closed before it finished.', 'none'],
  'no-key': noKey,
  'key-not-enrolled': noKey,
  'key-invalidated': [
    'The fingerprints or faces on this device have changed, so this check is no longer set up.',
    'enrol',
  ],
  'key-replaced': ['Another account was set up on this device in place of yours.', 'enrol'],
  'no-biometrics': ['No fingerprint or face is set up on this device.', 'open-settings'],
  'no-screen-lock': ['This device has no screen lock.', 'open-settings'],
  'not-native': weakDevice,
  'weak-biometrics': weakDevice,
  'no-secure-key': weakDevice,
  'credential-too-new': ['This request was sent before you set up this check.', 'new-request'],
  'credential-changed': ['What you set up for this check has just changed.', 'try-again'],
  'unverified-not-allowed': weakDevice,
  'software-key-not-allowed': weakDevice,
  'invalid-key': unusableKey,
  'invalid-registration': unusableKey,
  'not-approved': ['The set-up was not approved. The code may be wrong or used up.', 'try-again'],
  'too-many-credentials': [
    'Too many devices are set up. Remove one that you no longer use, and set this one up again.',
    'contact-support',
  ],
  'set-up-ended': ['This set-up is no longer open. It needs a new code.', 'try-again'],
  'set-up-busy': ['This device is already being set up.', 'wait'],
  'set-up-not-offered': ['This device cannot be set up from here.', 'contact-support'],
  'enrolment-locked': ['Setting up is locked after too many tries.', 'wait'],

  // The camera
  'camera-denied': ['The app is not allowed to use the camera.', 'open-settings'],
  'no-camera': ['This request needs a camera, and this device has none.', 'contact-support'],
  'no-camera-api': ['The camera cannot be used here.', 'contact-support'],
  'camera-busy': ['The camera did not start. Another app may be using it.', 'try-again'],
  'camera-lost': ['The camera was disconnected.', 'try-again'],
  'camera-frozen': ['The camera’s picture did not move.', 'try-again'],
  'camera-too-slow': ['This camera is too slow for the selfie check.', 'contact-support'],
  landscape: ['The selfie needs this device to be held upright.', 'try-again'],
  'too-dark': ['The picture was too dark. Find more light, and uncover the camera.', 'try-again'],

  // The selfie
  'no-face': ['No face was in view. Face the camera in good light.', 'try-again'],
  'several-faces': ['More than one face was in view.', 'try-again'],
  'face-too-small': ['Your face was too far from the camera.', 'try-again'],
  'face-too-close': ['Your face was too close to the camera at the start.', 'try-again'],
  'not-facing-camera': ['You were not looking straight at the camera at the start.', 'try-again'],
  'face-changed': ['The face did not stay the same during the selfie.', 'try-again'],
  'no-movement': ['Your head did not turn far enough.', 'try-again'],
  'wrong-movement': ['Your head turned the wrong way.', 'try-again'],
  'slow-connection': ['The connection to the server was too slow for the selfie.', 'try-again'],
  'session-unfinished': ['The selfie was not finished.', 'try-again'],
  'session-expired': ['The selfie took too long.', 'try-again'],
  'session-failed': badPictures,
  'no-reference-image': badPictures,
  'not-live': sentences['liveness-failed'],
  'no-match': sentences['face-mismatch'],
  'session-required': outdatedApp,
  'frames-required': outdatedApp,
  unusable: badPictures,
  'corrupt-image': badPictures,
  'image-too-large': badPictures,
  'too-few-frames': badPictures,
  'too-many-frames': badPictures,
  'selfie-locked': selfieLock,
  'selfie-challenge-locked': selfieLock,
  'provider-unavailable': ['Selfies cannot be checked at the moment.', 'wait'],
  'provider-changed': enrolFaceAgain,
  'template-unreadable': enrolFaceAgain,
};
