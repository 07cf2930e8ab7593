import type { Camera, NotificationQuery } from '../adapters/types.js';
import type { AuthLevel } from '../protocol/levels.js';
import type { InvalidNotification, Notification, NotificationList } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';

/** The payload of `getPassword`, which asks for the password. Answer with `setPassword` or `cancel`. */
export interface PasswordQuestion {
  /** The id of the request that is being answered. */
  readonly notificationId: string;
  /** The `action` value of the tapped button. */
  readonly action: string;
  /** How many attempts remain, including this one. */
  readonly attemptsLeft: number;
  /** Whether the password just given was wrong. */
  readonly retry: boolean;
}

/** The payload of the event that asks for consent to a selfie. Answer with `setIDVSelfieProcessStartConfirmation`. */
export interface SelfieQuestion {
  /** The id of the request that is being answered. */
  readonly notificationId: string;
  /** The `action` value of the tapped button. */
  readonly action: string;
}

/**
 * The engine's events and their payloads. The first question or prompt comes in the same tick as the tap, so add your
 * listeners first. Every listener hears events in the order in which they happened, including those that another
 * listener caused.
 */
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
 * How far an attempt has got, named after its chart's state. It is never a final state. During a method it is
 * `customCheck`, except that a built-in step has the states of its level. `submitting` includes asking the server what
 * became of the request.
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
  /** The `action` value of the tapped button. */
  readonly action: string;
  /** The level of the tapped button. */
  readonly authlevel: AuthLevel;
  /** How far the attempt has got. */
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

/**
 * The connection state of a watch. It recovers from `offline` and `unauthenticated` once the server answers again.
 *
 * | Status | When | What the engine does |
 * |---|---|---|
 * | `connecting` | Before the first list | It waits for that list. |
 * | `live` | The server adapter has `waitForChange`, as the verifier's does | It holds one request open for up to 25 s, and lists only after a change. |
 * | `live` | Any other adapter, an older verifier, or a proxy that cuts the wait | It lists every 5 s. |
 * | `offline` | A listing failed | It keeps its list, and retries after 1, 2, 4 … up to 30 s. |
 * | `unauthenticated` | A listing got a 401 | It empties the {@link StepUpSnapshot}, and retries after 1, 2, 4 … up to 120 s. |
 *
 * Each pause is shortened at random by up to half, and a `getNotifications` that works ends it. A connection that died
 * while the app slept is given up after `timeouts.network`.
 */
export type WatchStatus = 'connecting' | 'live' | 'offline' | 'unauthenticated';

/** Options of `updateNotification`. */
export interface TapOptions {
  /** The number that the person typed, as text, where the action has `numberDigits`. */
  readonly number?: string | undefined;
}

/**
 * The engine's state, for a UI. It is frozen, and stays the same object until something changes.
 *
 * The engine cannot tell an ended session from a token that is being renewed. So after a listing gets a 401, the
 * snapshot holds only `watch` until a listing works. This also applies to `getNotifications` while nothing is
 * watching. In the meantime:
 *
 * - `onGetNotifications` is not emitted. Outcomes still reach their promise and their event.
 * - A new tap sends no answer. It ends as `refused` with the detail `unauthenticated`, or as `unconfirmed` if its
 *   earlier answer got no reply.
 * - An open prompt stays open for 10 s, and then ends as `refused` with that detail.
 * - An answer that is being sent carries on.
 *
 * If the next list shares a request with the last one, the account is the same, and the prompt or outcome returns to
 * the snapshot. Otherwise somebody else may have signed in. The prompt then ends, and only an `unconfirmed` outcome
 * returns. No answer to a request of the old list is sent or repeated.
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

/**
 * A step-up engine. Its methods can be called unbound, and from inside a listener.
 *
 * The engine stores nothing, so list again after the app has been killed. In memory, it remembers how many attempts a
 * request has left and whether it was answered. It does so for every listed request, and for at least the last 1,000
 * others that were tapped. Of the requests that left the list untapped, it remembers those of the previous list and at
 * least 1,000 before them.
 */
export interface StepUp {
  /**
   * Fetches the list, stores it and emits `onGetNotifications`. Without a reply it rejects, and keeps the old list
   * unless the session has ended.
   *
   * `query` goes to the server adapter unread. The engine holds one list, so only the latest page can be answered. If
   * two listings overlap and the older reply comes last, it resolves the newer list.
   */
  getNotifications(this: void, query?: NotificationQuery): Promise<NotificationList>;
  /**
   * Starts the step-up for a tapped action, and resolves its `Outcome`, also if it fails. It rejects only for misuse.
   * A repeated tap joins the attempt in progress.
   *
   * A request can leave the list just before the person taps it. That tap asks for no proof and sends no answer,
   * unless it repeats an unconfirmed one. It ends as `failed`, with the cause that `checkAnswer` gives. The detail is
   * `no-longer-listed` if the server knows of no ending, and `no-longer-pending` if the server cannot be asked. Only
   * an id that the engine has never listed, or has forgotten, rejects as `unknown-notification`.
   */
  updateNotification(this: void, id: string, action: string, options?: TapOptions): Promise<Outcome>;
  /**
   * Answers `getPassword`. Returns false if no password is being asked for, or for an empty one, which costs no
   * attempt.
   */
  setPassword(this: void, password: string): boolean;
  /**
   * Answers `getIDVSelfieProcessStartConfirmation`. Only `true` is consent, and `camera` is `front` by default.
   * Returns false if no consent is being asked for.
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
  /** Returns the current state. With `subscribe`, it fits React's `useSyncExternalStore`. */
  getSnapshot(this: void): StepUpSnapshot;
  /** Calls the listener after each change of the snapshot. Returns the function that unsubscribes. */
  subscribe(this: void, listener: (snapshot: StepUpSnapshot) => void): () => void;
  /**
   * Ends the attempt, any listing and every watch, and drops the list and all listeners. The engine cannot be used
   * again. Call it at sign-out, because the engine does not notice a change of account that brings no 401.
   */
  dispose(this: void): void;
}

/**
 * An engine that can keep its list current. {@link WatchStatus} gives the timings.
 *
 * While the engine is watching, a request that ends on the server also ends its open prompt, unless sending has begun.
 * The reason is `already-answered`, `expired` or `refused`. A refusal's detail is `cancelled`, `reported` or
 * `wrong-number`, or `no-longer-pending` if the server cannot say which.
 *
 * Over HTTP/1.1, all of a browser's tabs share six connections to a host. So that a tap never waits for one, the
 * verifier's client lets only one tab of an origin hold the long poll, by a Web Lock. Each tab asks with its own
 * session, and no data passes between tabs.
 *
 * | Where the client runs | When it learns of a change |
 * |---|---|
 * | The tab with the lock, Node or React Native | At once. |
 * | Another visible tab | When the lock passes to it, which happens as soon as the holder's list changes. It also asks every 2 s, in case the holder is frozen or has another user. |
 * | Another hidden tab | It asks every 10 s, or as the browser allows, and when it comes into view. |
 * | A page without Web Locks, such as an insecure one | It holds no long poll. It asks every 2 s, or every 10 s while hidden. |
 *
 * Apps before 0.2.0 hold a connection in every tab. Serve those over HTTP/2.
 */
export interface LiveStepUp extends StepUp {
  /**
   * Fetches the list, and keeps the snapshot current until the returned function is called. All watches share one
   * connection, which uses the query of the latest watch. A watch keeps a Node script alive until it is stopped.
   *
   * Its listings reach the server adapter with `isWatch: true`, so that a host can still sign an idle person out.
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
