import type { FailureReason } from '../engine.js';

/** Each problem's HTTP status, and the code that an enterprise gets for it. REL-ID has none for a rate limit. */
export const problems = {
  'invalid-request': { status: 400, errorCode: 2607 },
  unauthenticated: { status: 401, errorCode: 3527 },
  'unknown-path': { status: 404, errorCode: 2600 },
  'too-large': { status: 413, errorCode: 2607 },
  'rate-limited': { status: 429, errorCode: 9429 },
  internal: { status: 500, errorCode: 2699 },
  unavailable: { status: 503, errorCode: 2699 },
} as const;

/** A request got no verdict, because it was malformed or the server could not handle it. */
export class Problem extends Error {
  readonly code: keyof typeof problems;
  readonly retryAfterMs: number | undefined;

  constructor(code: keyof typeof problems, message: string, retryAfterMs?: number) {
    super(message);
    this.code = code;
    this.retryAfterMs = retryAfterMs;
  }
}

export interface RefusalFields {
  readonly detail?: string | undefined;
  readonly attemptsLeft?: number | undefined;
  readonly retryAfterMs?: number | undefined;
}

/** A device's request was judged and refused, with one of the engine's reasons. No answer was recorded. */
export class Refusal extends Error {
  readonly reason: FailureReason | 'wrong-password';
  readonly fields: RefusalFields;

  constructor(reason: Refusal['reason'], message: string, fields: RefusalFields = {}) {
    super(message);
    this.reason = reason;
    this.fields = fields;
  }
}

/** The HTTP status of each REL-ID code that judges an enterprise's request. */
export const rvnStatuses = {
  3502: 400,
  3527: 403,
  3558: 404,
  3560: 404,
  3565: 410,
  3620: 409,
  3628: 400,
} as const;

/** An enterprise's request was judged and refused, with REL-ID's error code. */
export class RvnError extends Error {
  readonly errorCode: keyof typeof rvnStatuses;
  readonly errors: readonly object[] | undefined;

  constructor(errorCode: keyof typeof rvnStatuses, message: string, errors?: readonly object[]) {
    super(message);
    this.errorCode = errorCode;
    this.errors = errors;
  }
}
