import type { StatusRecord } from '../requests/status-record.js';

/** Gauges for a host's metrics. All but `waiting` are of the whole database. */
export interface Metrics {
  /** Requests that can be answered now. */
  readonly pendingRequests: number;
  /** Pushes that are being tried, or wait for a retry. */
  readonly pendingPushes: number;
  /** Callbacks that are being tried, or wait for a retry. */
  readonly pendingCallbacks: number;
  /** Callbacks that were given up, and not sent again. */
  readonly failedCallbacks: number;
  /** Deleted faces that a liveness vendor may still hold. */
  readonly pendingErasures: number;
  /** Long polls that are open on this instance. */
  readonly waiting: number;
}

/** A method that a user cannot use for now. */
export interface Lock {
  /** Such as `password`, `selfie` or `enrolment`, and `code:pin` or `send:sms` for a method. An open set. */
  readonly method: string;
  /** Epoch milliseconds. */
  readonly lockedUntil: number;
}

/** A callback that was given up. */
export type FailedCallback = StatusRecord & { readonly enterprise_id: string };

/** For a help desk and an operator. The host decides who may call them. */
export interface Operations {
  /** Its cost grows with the rows that it counts, and not with the history. Ask every few seconds at most. */
  metrics(): Promise<Metrics>;
  /** The locks that are in force. `unlock` lifts them. */
  listLocks(userId: string): Promise<readonly Lock[]>;
  /** Up to 100, newest first. For the next ones, pass the last one's `notification_uuid` as `after`. */
  listFailedCallbacks(query?: {
    readonly enterpriseId?: string | undefined;
    readonly after?: string | undefined;
  }): Promise<readonly FailedCallback[]>;
  /**
   * Gives a callback that was given up all its tries anew. Resolves whether there was such a callback. It keeps its
   * `webhook-id`.
   */
  resendCallback(notificationId: string): Promise<boolean>;
  /**
   * Deletes all that is stored about a user, evidence included, and refuses their requests in progress. On SQLite
   * it rewrites the whole file. If it rejects, call it again.
   *
   * A device whose work was in progress gets `user-erased`, and an enterprise gets error 3560. The instances'
   * clocks decide what began first. Each undelivered callback is logged as `callback-erased`. The call rejects if
   * the disk is full, or if another transaction outlasts `limits.databaseTimeoutMs`.
   */
  eraseUser(userId: string): Promise<void>;
}
