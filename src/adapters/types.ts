import type { Action } from '../protocol/actions.js';
import type { Notification } from '../protocol/notification.js';
import type { CancelReason, FailureReason } from '../protocol/outcome.js';

/** Why an adapter says no. Only `wrong-password`, from the password adapter, is ever retried. */
export type RefusalReason = FailureReason | Exclude<CancelReason, 'disposed'> | 'wrong-password';

/** An adapter's "no". */
export interface Refusal {
  readonly ok: false;
  readonly reason: RefusalReason;
  /** A short code that narrows `reason`, such as `no-face`: up to 60 letters, digits, `-` and `_`. It is in the outcome. */
  readonly detail?: string | undefined;
  /** The cause, for a developer. `onError` hears it where `reason` is `unsupported`; it is in no outcome. */
  readonly message?: string | undefined;
  /** Password attempts that remain. It wins over the engine's own count. */
  readonly attemptsLeft?: number | undefined;
  /** How long a lock lasts. */
  readonly retryAfterMs?: number | undefined;
}

/** Only `ok === true` passes. The engine hands `proof` to `server.submit` unread, and forgets it. */
export type Result = { readonly ok: true; readonly proof?: unknown } | Refusal;

/** What every call about a tap receives. */
export interface AdapterCall {
  /** The notification as it was when the person tapped. */
  readonly notification: Notification;
  readonly action: Action;
  /** What the person typed, where the action has `numberDigits`. The server checks it. */
  readonly number?: string | undefined;
  /** Aborted when the attempt ends, however it ends. Release the prompt, camera or request then. */
  readonly signal: AbortSignal;
}

/** Narrows a list. The engine passes it to the server adapter unread. */
export interface NotificationQuery {
  /** How many at most; 0 or absent is all. */
  readonly recordCount?: number;
  /** The place of the first, from 1. */
  readonly startIndex?: number;
  readonly enterpriseId?: string;
  readonly startDate?: string;
  readonly endDate?: string;
}

/** A server's list, before validation. */
export interface ServerList {
  /** Items in REL-ID's wire shape. */
  readonly notifications: readonly unknown[];
  /** The server's clock, in epoch milliseconds. Without it the engine leaves expiry to the server. */
  readonly serverTime?: number | undefined;
  /** How many match over all pages. */
  readonly total?: number | undefined;
  /** Names the state of the user's inbox, for `waitForChange`. */
  readonly version?: string | undefined;
}

/** Lists notifications and records answers. */
export interface ServerAdapter {
  getNotifications(call: {
    readonly query: NotificationQuery | undefined;
    /** True where a watch lists by itself. A server should not take that for the person's activity. */
    readonly isWatch?: boolean | undefined;
    readonly signal: AbortSignal;
  }): Promise<ServerList>;
  /**
   * Resolve a refusal only when nothing was recorded. Throw when there was no reply: the engine then sends
   * the same `idempotencyKey` again, and the server must answer it as it did the first time.
   */
  submit(call: AdapterCall & { readonly proof: unknown; readonly idempotencyKey: string }): Promise<Result>;
  /**
   * Tells what became of a notification, and records nothing. Resolve a pass where the answer under
   * `idempotencyKey` was recorded, a refusal where the notification ended in another way, and nothing while it is
   * pending. Without it, a tap that cannot rule out an earlier send ends as `unconfirmed`.
   */
  checkAnswer?(call: AdapterCall & { readonly idempotencyKey: string }): Promise<Result | undefined>;
  /**
   * Resolves true as soon as the inbox differs from `version`, or false after `waitMs`. Without it, or without a
   * `version` in the list, `watch` polls.
   */
  waitForChange?(call: {
    readonly version: string;
    readonly waitMs: number;
    readonly signal: AbortSignal;
  }): Promise<boolean>;
}

/** Level 1. */
export interface PasswordAdapter {
  verify(call: AdapterCall & { readonly password: string }): Promise<Result>;
}

/** Level 2: whatever the app wants to check. */
export interface CustomAdapter {
  authorize(call: AdapterCall): Promise<Result>;
}

/** Level 3: face, fingerprint or screen lock. Called in the tick of the tap. */
export interface DeviceAdapter {
  authenticate(call: AdapterCall): Promise<Result>;
}

/** Which camera takes the selfie. */
export type Camera = 'front' | 'back';

/** Level 4. `Selfie` is whatever `capture` wants `validate` to receive; the engine never reads it. */
export interface SelfieAdapter<Selfie = unknown> {
  capture(
    call: AdapterCall & { readonly camera: Camera },
  ): Promise<{ readonly ok: true; readonly selfie: Selfie } | Refusal>;
  validate(call: AdapterCall & { readonly selfie: Selfie }): Promise<Result>;
}

/** The platform's side of a step-up. Level 1, 3 or 4 without its adapter fails as `unsupported`. */
export interface Adapters {
  readonly server: ServerAdapter;
  readonly password?: PasswordAdapter | undefined;
  /** Without it, level 2 is the same as level 0. */
  readonly custom?: CustomAdapter | undefined;
  readonly device?: DeviceAdapter | undefined;
  readonly selfie?: SelfieAdapter | undefined;
}
