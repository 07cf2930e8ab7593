import type { Action } from '../protocol/actions.js';
import type { Notification } from '../protocol/notification.js';
import type { CancelReason, FailureReason } from '../protocol/outcome.js';

/** Why an adapter refuses. The engine asks again only after `wrong-password` from the password adapter. */
export type RefusalReason = FailureReason | Exclude<CancelReason, 'disposed'> | 'wrong-password';

/** The result of an adapter call that did not pass. */
export interface Refusal {
  readonly ok: false;
  /** Why the call did not pass. */
  readonly reason: RefusalReason;
  /** A short code that narrows `reason`, such as `no-face`: up to 60 letters, digits, `-` and `_`. It is in the outcome. */
  readonly detail?: string | undefined;
  /**
   * The cause, for a developer. It is passed to `onError` if `reason` is `unsupported`, and never appears in an
   * outcome.
   */
  readonly message?: string | undefined;
  /**
   * How many password attempts remain. It overrides the engine's own count. The first question shows the engine's
   * count, because no adapter has replied yet.
   */
  readonly attemptsLeft?: number | undefined;
  /** How long a lock still lasts, in milliseconds. */
  readonly retryAfterMs?: number | undefined;
}

/**
 * The result of an adapter call. Only `ok === true` passes. The engine passes `proof` to `server.submit` without
 * reading it.
 */
export type Result = { readonly ok: true; readonly proof?: unknown } | Refusal;

/** The argument that every adapter call for a tap receives. */
export interface AdapterCall {
  /** The notification as it was when the person tapped. */
  readonly notification: Notification;
  /** The button that the person tapped. */
  readonly action: Action;
  /** What the person typed, where the action has `numberDigits`. The server checks it. */
  readonly number?: string | undefined;
  /** Aborted when the attempt ends, however it ends. Release the prompt, camera or request then. */
  readonly signal: AbortSignal;
}

/** Filters and pages the list. The engine passes it to the server adapter unchanged. */
export interface NotificationQuery {
  /** The maximum number of notifications. With 0 or no value, all are listed. */
  readonly recordCount?: number;
  /** The position of the first notification to list, counting from 1. */
  readonly startIndex?: number;
  /** Lists only the requests of this enterprise. */
  readonly enterpriseId?: string;
  readonly startDate?: string;
  readonly endDate?: string;
}

/** A server's list, before validation. */
export interface ServerList {
  /** Items in REL-ID's wire shape. */
  readonly notifications: readonly unknown[];
  /**
   * The server's clock, in epoch milliseconds. Without it the engine leaves expiry to the server. With it, the engine
   * checks expiry at the tap, by a timer, and before each adapter call up to the first send.
   */
  readonly serverTime?: number | undefined;
  /** How many match over all pages. */
  readonly total?: number | undefined;
  /** An opaque version of the user's inbox, which the engine passes to `waitForChange`. */
  readonly version?: string | undefined;
}

/** Lists notifications and records answers. */
export interface ServerAdapter {
  /** Lists the user's notifications. Throw if there was no usable reply. */
  getNotifications(call: {
    readonly query: NotificationQuery | undefined;
    /** True if a watch made this call by itself. A server should not count that as activity by the person. */
    readonly isWatch?: boolean | undefined;
    readonly signal: AbortSignal;
  }): Promise<ServerList>;
  /**
   * Records an answer. Resolve a refusal only if nothing was recorded. Throw if there was no reply: the engine then
   * sends the same `idempotencyKey` again, and the server must answer as it did the first time.
   */
  submit(call: AdapterCall & { readonly proof: unknown; readonly idempotencyKey: string }): Promise<Result>;
  /**
   * Looks up the state of a notification, without recording anything. Resolve a pass if the answer with this
   * `idempotencyKey` was recorded, a refusal if the notification ended in another way, and `undefined` while it is
   * pending. Without this method, a tap that cannot rule out an earlier send ends as `unconfirmed`.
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

/** The adapter for level 1, which checks a password. */
export interface PasswordAdapter {
  /** Checks the password that the person typed. */
  verify(call: AdapterCall & { readonly password: string }): Promise<Result>;
}

/** The adapter for level 2, which runs a check of the app's own. */
export interface CustomAdapter {
  /** Runs your own check for the tapped button. */
  authorize(call: AdapterCall): Promise<Result>;
}

/** The result of `CodeAdapter.send`. */
export type SendCodeResult =
  | {
      readonly ok: true;
      /** False if this method has nothing to send, as for a PIN. Default true. */
      readonly sent?: boolean | undefined;
      /** How long the person must wait before another code can be sent, in milliseconds. */
      readonly resendAfterMs?: number | undefined;
      /** How many attempts remain. It overrides the engine's own count. */
      readonly attemptsLeft?: number | undefined;
    }
  | Refusal;

/** The adapter for a PIN or a one-time code. Pass it to `codeMethod`. */
export interface CodeAdapter {
  /** Checks a code. Refuse a wrong one as `wrong-password`, and the person is asked again while attempts remain. */
  verify(call: AdapterCall & { readonly code: string }): Promise<Result>;
  /**
   * Sends a one-time code. It is called before the first question, and when the person asks for another code. If that
   * second call throws, times out, or is refused with the detail `rate-limited` or `unavailable`, the person can still
   * type the earlier code. Any other failure ends the step.
   */
  send?(call: AdapterCall): Promise<SendCodeResult>;
}

/**
 * The adapter for level 3, which asks for a face, a fingerprint or the screen lock. It is called synchronously from
 * the tap.
 */
export interface DeviceAdapter {
  /** Shows the device's prompt, and resolves whether the person passed it. */
  authenticate(call: AdapterCall): Promise<Result>;
}

/** Which camera takes the selfie. */
export type Camera = 'front' | 'back';

/**
 * The adapter for level 4, which takes a selfie and has it checked. `Selfie` is whatever `capture` passes on to
 * `validate`. The engine never reads it.
 */
export interface SelfieAdapter<Selfie = unknown> {
  /** Opens the camera and takes the selfie. */
  capture(
    call: AdapterCall & { readonly camera: Camera },
  ): Promise<{ readonly ok: true; readonly selfie: Selfie } | Refusal>;
  /** Has the server check the selfie that `capture` resolved. */
  validate(call: AdapterCall & { readonly selfie: Selfie }): Promise<Result>;
}

/**
 * The adapters through which the engine reaches the server and the device. A tap at level 1, 3 or 4 fails as
 * `unsupported` if its adapter is missing.
 */
export interface Adapters {
  /** Lists the requests and records the answers. */
  readonly server: ServerAdapter;
  /** Checks the password, for level 1. */
  readonly password?: PasswordAdapter | undefined;
  /** Without it, level 2 is the same as level 0. */
  readonly custom?: CustomAdapter | undefined;
  /** Runs the device's own authentication, for level 3. */
  readonly device?: DeviceAdapter | undefined;
  /** Takes a selfie and has it checked, for level 4. */
  readonly selfie?: SelfieAdapter | undefined;
}
