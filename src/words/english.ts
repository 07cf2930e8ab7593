import type { Outcome } from '../protocol/outcome.js';
import type { NextStep, SentenceKey, Wording } from './types.js';

export const titles: Record<Outcome['status'], string> = {
  submitted: 'Answer recorded',
  cancelled: 'Nothing was sent',
  failed: 'Not recorded',
  unconfirmed: 'May have been recorded',
};

export const sentences: Record<SentenceKey, Wording> = {
  submitted: ['Your answer was recorded.', 'none'],
  unconfirmed: ['Your answer was sent and no reply came, so it may have been recorded.', 'check-history'],
  'user-cancelled': ['You cancelled.', 'none'],
  'system-cancelled': ['Something on this device interrupted the check.', 'try-again'],
  'selfie-declined': ['You chose not to take a selfie.', 'none'],
  disposed: ['The app closed the check.', 'none'],
  'wrong-password': ['The password is wrong.', 'try-again'],
  'attempts-exhausted': ['A wrong password was entered too many times.', 'wait'],
  'password-expired': ['Your password has expired.', 'change-password'],
  'not-verified': ['We could not confirm that it is you.', 'try-again'],
  'locked-out': ['This check is locked after too many tries.', 'wait'],
  'not-enrolled': ['The check that this request needs is not set up.', 'enrol'],
  unsupported: ['The check that this request needs is not available here.', 'contact-support'],
  'permission-denied': ['The app is not allowed to use the camera or sensor.', 'open-settings'],
  'liveness-failed': ['We could not tell that the selfie shows a live person.', 'try-again'],
  'face-mismatch': ['The selfie does not match the face that was set up.', 'try-again'],
  expired: ['This request has expired.', 'new-request'],
  'already-answered': ['This request was answered before.', 'check-history'],
  refused: ['Your answer was not accepted.', 'contact-support'],
  timeout: ['The check took too long.', 'try-again'],
  'adapter-error': ['Something went wrong in the app or with the connection.', 'try-again'],
};

export const advice: Record<NextStep, string> = {
  none: '',
  'try-again': 'Try again.',
  enrol: 'Set it up, then ask for a new request.',
  'sign-in': 'Sign in again.',
  wait: 'Wait a while, then try again.',
  'check-history': 'Check your history before you start it again.',
  'open-settings': 'Change that in the settings, then try again.',
  'change-password': 'Change your password, then try again.',
  'new-request': 'Ask for a new request if you still want to go ahead.',
  'contact-support': 'Contact support if you need help.',
};

export type WaitUnit = 'second' | 'minute' | 'hour' | 'day';

/** Rounds up, so that the lock has ended once the person has waited that long. */
export function roundWait(milliseconds: number): [count: number, unit: WaitUnit] {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return [seconds, 'second'];
  if (seconds <= 7200) return [Math.ceil(seconds / 60), 'minute'];
  if (seconds <= 172_800) return [Math.ceil(seconds / 3600), 'hour'];
  return [Math.ceil(seconds / 86_400), 'day'];
}

export function describeWait(milliseconds: number): string {
  const [count, unit] = roundWait(milliseconds);
  return `Try again in ${count} ${unit}${count === 1 ? '' : 's'}.`;
}
