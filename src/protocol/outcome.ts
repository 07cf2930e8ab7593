import type { AuthLevel } from './levels.js';

export const cancelReasons = ['user-cancelled', 'system-cancelled', 'selfie-declined', 'disposed'] as const;

export const failureReasons = [
  'attempts-exhausted',
  'password-expired',
  'not-verified',
  'locked-out',
  'not-enrolled',
  'unsupported',
  'permission-denied',
  'liveness-failed',
  'face-mismatch',
  'expired',
  'already-answered',
  'refused',
  'timeout',
  'adapter-error',
] as const;

/** Why an attempt was cancelled. */
export type CancelReason = (typeof cancelReasons)[number];

/** Why an attempt failed without recording an answer. */
export type FailureReason = (typeof failureReasons)[number];

/** An `Outcome` without the fields that identify the tap. */
export type AttemptResult =
  /** The server recorded the answer. */
  | { readonly status: 'submitted'; readonly reason?: undefined; readonly detail?: undefined }
  /** The person, the system or the app cancelled the attempt. Nothing was sent. */
  | { readonly status: 'cancelled'; readonly reason: CancelReason; readonly detail?: string }
  /** This tap recorded nothing. `retryAfterMs` is there when an adapter said how long a lock lasts. */
  | {
      readonly status: 'failed';
      readonly reason: FailureReason;
      readonly detail?: string;
      readonly retryAfterMs?: number;
    }
  /** The answer was sent and no reply came: it may have been recorded. */
  | { readonly status: 'unconfirmed'; readonly reason?: undefined; readonly detail?: undefined };

/**
 * The result of one tap. Switch on `status`. `detail` narrows `reason` with a short code from an open set, such as
 * `unauthenticated` or `no-face`.
 */
export type Outcome = {
  readonly notificationId: string;
  /** The `action` value of the button. */
  readonly action: string;
  readonly authlevel: AuthLevel;
} & AttemptResult;

export function isCancelReason(reason: unknown): reason is CancelReason {
  return cancelReasons.some((known) => known === reason);
}
