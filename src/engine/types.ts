import type { Camera, NotificationQuery } from '../adapters/types.js';
import type { AuthLevel } from '../protocol/levels.js';
import type { InvalidNotification, Notification, NotificationList } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';

/** The payload of `getPassword`, which asks for the password. Answer with `setPassword` or `cancel`. */
export interface PasswordQuestion {
  readonly notificationId: string;
  readonly action: string;
  readonly attemptsLeft: number;
  /** Whether the password just given was wrong. */
  readonly retry: boolean;
}

/** The payload of the event that asks for consent to a selfie. Answer with `setIDVSelfieProcessStartConfirmation`. */
export interface SelfieQuestion {
  readonly notificationId: string;
  readonly action: string;
}

/** The engine's events and their payloads. */
export interface StepUpEvents {
  /** A new list has arrived. */
  onGetNotifications: NotificationList;
  /** A level-1 attempt needs the password. */
  getPassword: PasswordQuestion;
  /** A level-4 attempt needs consent to open the camera. */
  getIDVSelfieProcessStartConfirmation: SelfieQuestion;
  /** An attempt has ended, successfully or not. */
  onUpdateNotification: Outcome;
}

/**
 * How far an attempt has got, named after its chart's state. During a method it is `customCheck`, except that a
 * built-in step has the states of its level. `submitting` includes asking the server about an earlier answer.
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

/** What a method is asking the person. Answer with `answer` or `cancel`. */
export interface MethodQuestion {
  /** The `meta.question` of the state that asks. For a `codeMethod`, it is the method's name. */
  readonly name: string;
  /** Present if a `codeMethod` asks. `attemptsLeft` and `retry` of the attempt are then about this code. */
  readonly code?:
    | {
        /** Whether the code was sent to the person, and is not one that they know, such as a PIN. */
        readonly isSent: boolean;
        /** Whether `resendCode` can be used now. */
        readonly canResend: boolean;
      }
    | undefined;
}

/** The step-up in progress. */
export interface AttemptSnapshot {
  /** The request as it was at the tap. Show this copy in a prompt, because a refresh cannot change it. */
  readonly notification: Notification;
  readonly action: string;
  readonly authlevel: AuthLevel;
  readonly state: AttemptState;
  /** False once sending has begun. */
  readonly canCancel: boolean;
  /** How many attempts remain. It is meaningful only while a password or a code is asked for or checked. */
  readonly attemptsLeft: number;
  /** Whether that password or code was wrong in this attempt. */
  readonly retry: boolean;
  /** The running step of a method: `password`, `device`, `selfie` or a method's name. */
  readonly step?: string | undefined;
  /** What a method is asking the person, if it is asking. */
  readonly question?: MethodQuestion | undefined;
  /** Whether an `anyOf` method has another step, to which `skipStep` moves. */
  readonly canSkipStep?: boolean | undefined;
}

/** The connection state of a watch. It recovers from `offline` and `unauthenticated` once the server answers again. */
export type WatchStatus = 'connecting' | 'live' | 'offline' | 'unauthenticated';

/** Options of `updateNotification`. */
export interface TapOptions {
  /** The number that the person typed, as text, where the action has `numberDigits`. */
  readonly number?: string | undefined;
}

/**
 * The engine's state, for a UI. It is frozen, and stays the same object until something changes. After a list request
 * is refused as `unauthenticated`, it holds only `watch` until one succeeds.
 */
export interface StepUpSnapshot {
  /** The latest list, without those known to be answered or expired. */
  readonly notifications: readonly Notification[];
  /** The listed items that failed validation. */
  readonly invalid: readonly InvalidNotification[];
  /** The step-up in progress, if there is one. */
  readonly attempt: AttemptSnapshot | undefined;
  /** How the latest attempt ended. The next tap clears it. */
  readonly outcome: Outcome | undefined;
  /** The state of the watch. It is absent while nothing is watching. */
  readonly watch?: WatchStatus | undefined;
}

/** A step-up engine. Its methods can be called unbound, and from inside a listener. */
export interface StepUp {
  /**
   * Fetches the list, stores it and emits `onGetNotifications`. Without a reply it rejects, and keeps the old list
   * unless the session has ended.
   */
  getNotifications(this: void, query?: NotificationQuery): Promise<NotificationList>;
  /**
   * Starts the step-up for a tapped action, and resolves its `Outcome`, also if it fails. It rejects only for misuse.
   */
  updateNotification(this: void, id: string, action: string, options?: TapOptions): Promise<Outcome>;
  /**
   * Answers `getPassword`. Returns false if no password is being asked for, or for an empty one, which costs no
   * attempt.
   */
  setPassword(this: void, password: string): boolean;
  /**
   * Answers `getIDVSelfieProcessStartConfirmation`. Only `true` is consent. Returns false if no consent is being
   * asked for.
   */
  setIDVSelfieProcessStartConfirmation(
    this: void,
    confirm: boolean,
    options?: { readonly camera?: Camera | undefined },
  ): boolean;
  /** Cancels the step-up in progress. Returns false if there is none, or if sending has begun. */
  cancel(this: void): boolean;
  /** Adds a listener for an event. Returns a function that removes it. */
  on<Name extends keyof StepUpEvents>(
    this: void,
    event: Name,
    listener: (payload: StepUpEvents[Name]) => void,
  ): () => void;
  /** Returns the current state. */
  getSnapshot(this: void): StepUpSnapshot;
  /** Calls the listener after each change of the snapshot. Returns the function that unsubscribes. */
  subscribe(this: void, listener: (snapshot: StepUpSnapshot) => void): () => void;
  /**
   * Ends the attempt and any pending list request, and drops the list and all listeners. The engine cannot be used
   * again.
   */
  dispose(this: void): void;
}

/** An engine that can keep its list current. */
export interface LiveStepUp extends StepUp {
  /**
   * Fetches the list, and keeps the snapshot current until the returned function is called. All watches share one
   * connection, which uses the query of the latest watch.
   */
  watch(this: void, query?: NotificationQuery): () => void;
}

/**
 * What `createStepUp` returns. It extends `StepUp`, the smaller interface that an app or a test double may implement.
 */
export interface FullStepUp extends LiveStepUp {
  /** Answers `attempt.question`. Returns false if nothing is being asked, or for empty text, which costs no attempt. */
  answer(this: void, text: string): boolean;
  /** Sends the one-time code again. Returns false unless `attempt.question.code.canResend` is true. */
  resendCode(this: void): boolean;
  /** Leaves the running step of an `anyOf` method for its next one. Returns false unless `attempt.canSkipStep` is true. */
  skipStep(this: void): boolean;
}
