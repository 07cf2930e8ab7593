import type { Camera, NotificationQuery } from '../adapters/types.js';
import type { AuthLevel } from '../protocol/levels.js';
import type { InvalidNotification, Notification, NotificationList } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';

/** Asks for the password. Answer with `setPassword` or `cancel`. */
export interface PasswordQuestion {
  readonly notificationId: string;
  readonly action: string;
  readonly attemptsLeft: number;
  /** Whether the password just given was wrong. */
  readonly retry: boolean;
}

/** Asks for consent to a selfie. Answer with `setIDVSelfieProcessStartConfirmation`. */
export interface SelfieQuestion {
  readonly notificationId: string;
  readonly action: string;
}

/** The engine's events and their payloads. */
export interface StepUpEvents {
  onGetNotifications: NotificationList;
  getPassword: PasswordQuestion;
  getIDVSelfieProcessStartConfirmation: SelfieQuestion;
  onUpdateNotification: Outcome;
}

/**
 * The step that an attempt has reached, named after its chart's state. It is also `submitting` once the chart has
 * ended, while the engine asks the server what became of the request.
 */
export type AttemptState =
  | 'updateNotification'
  | 'passwordPrompt'
  | 'verifyingPassword'
  | 'customCheck'
  | 'deviceAuthentication'
  | 'selfieConfirmation'
  | 'selfieCapture'
  | 'liveness'
  | 'submitting';

/** The step-up in progress. */
export interface AttemptSnapshot {
  /** The request as it was at the tap. Show this one in a prompt: a refresh cannot change it. */
  readonly notification: Notification;
  readonly action: string;
  readonly authlevel: AuthLevel;
  readonly state: AttemptState;
  /** False once sending began. */
  readonly canCancel: boolean;
  /** Password attempts that remain; meaningful at level 1. */
  readonly attemptsLeft: number;
  /** Whether a password was wrong in this attempt. */
  readonly retry: boolean;
}

/** How a watch is doing. `offline` and `unauthenticated` mend themselves once the server answers again. */
export type WatchStatus = 'connecting' | 'live' | 'offline' | 'unauthenticated';

/** What goes with a tap. */
export interface TapOptions {
  /** The number that the person typed, as text, where the action has `numberDigits`. */
  readonly number?: string | undefined;
}

/**
 * All that a UI needs. Frozen, and the same object until something changes. After a listing is refused as
 * `unauthenticated`, it holds only `watch` until one works.
 */
export interface StepUpSnapshot {
  /** The latest list, without those known to be answered or expired. */
  readonly notifications: readonly Notification[];
  readonly invalid: readonly InvalidNotification[];
  readonly attempt: AttemptSnapshot | undefined;
  /** How the latest attempt ended; cleared by the next tap. */
  readonly outcome: Outcome | undefined;
  /** Absent unless somebody is watching. */
  readonly watch?: WatchStatus | undefined;
}

/** An engine. Its members need no `this`, and may be called from inside a listener. */
export interface StepUp {
  /**
   * Replaces the list and emits `onGetNotifications`. Without a reply it rejects, and keeps the old list unless the
   * session has ended.
   */
  getNotifications(this: void, query?: NotificationQuery): Promise<NotificationList>;
  /** Runs the chart of a tapped action. Rejects only for misuse; every ending is an `Outcome`. */
  updateNotification(this: void, id: string, action: string, options?: TapOptions): Promise<Outcome>;
  /** Answers `getPassword`. False when nothing asked, or for an empty password, which costs no attempt. */
  setPassword(this: void, password: string): boolean;
  /** Answers `getIDVSelfieProcessStartConfirmation`. False when nothing asked. Only `true` is consent. */
  setIDVSelfieProcessStartConfirmation(
    this: void,
    confirm: boolean,
    options?: { readonly camera?: Camera | undefined },
  ): boolean;
  /** Ends the step-up in progress. False when there is none, or sending has begun. */
  cancel(this: void): boolean;
  /** Returns the function that unsubscribes. */
  on<Name extends keyof StepUpEvents>(
    this: void,
    event: Name,
    listener: (payload: StepUpEvents[Name]) => void,
  ): () => void;
  getSnapshot(this: void): StepUpSnapshot;
  /** Calls the listener after each change of the snapshot. Returns the function that unsubscribes. */
  subscribe(this: void, listener: (snapshot: StepUpSnapshot) => void): () => void;
  /** Ends the attempt and any refresh, and drops the list and all listeners. */
  dispose(this: void): void;
}

/** What `createStepUp` returns. It is apart from `StepUp`, which an app may implement itself, as a test double does. */
export interface LiveStepUp extends StepUp {
  /**
   * Lists now, and keeps the snapshot current until the returned function is called. Watches share one connection,
   * and the latest one's query holds.
   */
  watch(this: void, query?: NotificationQuery): () => void;
}
