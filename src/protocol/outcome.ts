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

/** Why an attempt was cancelled. docs/outcomes.md describes each reason. */
export type CancelReason = (typeof cancelReasons)[number];

/** Why an attempt failed without recording an answer. docs/outcomes.md describes each reason. */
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
 * The result of one tap, which is the output of its chart. Switch on `status`.
 *
 * `detail` narrows `reason` with a short code, and is never free text. New codes can appear, so keep a default branch.
 * These can occur at any level:
 *
 * - `unauthenticated`: the session has ended. The reason is `refused` if the answer itself was turned away, and
 *   `adapter-error` if an earlier call was.
 * - `rate-limited`, `too-large`, `invalid-request`: the verifier turned a call away. The reasons are the same.
 * - `headers-failed`, with `adapter-error`: the client's `headers` function threw or hung, so nothing left the device.
 * - `no-reply`, `unavailable`, `internal`, with `adapter-error`: the network, the verifier or one of its hooks failed
 *   before the answer was sent.
 * - `redirected`, with `adapter-error`: `fetch` followed a redirect.
 * - `number-required`, with `not-verified`: the action has `numberDigits`, and the tap brought no number.
 * - `no-longer-pending`, with `refused`: the request left the list, and the server could not say why.
 * - `no-longer-listed`, with `refused`: the request left the list before the tap, and the server knows of no ending.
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
