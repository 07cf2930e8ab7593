import type { NotificationQuery } from '../adapters/types.js';
import type { Words } from '../words/types.js';

/** An error in the shape of REL-ID's SDK. A `longErrorCode` of 0 means success. */
export interface RdnaError {
  readonly longErrorCode: number;
  readonly shortErrorCode: number;
  /** A sentence for the person, except after a mistake in the app's code. */
  readonly errorString: string;
}

/**
 * Reports whether a call was accepted. The result of an accepted call arrives as an event, which always comes
 * after the callback.
 */
export type RdnaCallback = (result: { readonly error: RdnaError }) => void;

/** The events that answer the notification calls. */
export type RdnaEventName =
  | 'onGetNotifications'
  | 'onUpdateNotification'
  | 'onGetNotificationsHistory'
  | 'getPassword'
  | 'getIDVSelfieProcessStartConfirmation';

/** Every event that can fire. */
export type EventName = RdnaEventName | 'onUserLoggedOff' | 'onSessionTimeout';

/** An event listener. `response` is JSON text, except in `onSessionTimeout`, where it is a sentence for the person. */
export type RdnaHandler = (event: { readonly response: string }) => void;

/** The arguments of `getNotificationHistory`, without those that were unset. */
export interface RdnaHistoryQuery extends NotificationQuery {
  readonly status?: string;
  readonly action?: string;
  readonly keyword?: string;
  readonly deviceId?: string;
}

/** The argument of `getNumber`, which asks for the number that is shown where the request was started. */
export interface RdnaNumberQuestion {
  readonly notificationId: string;
  readonly action: string;
  readonly numberDigits: number;
}

/** Options of `createRdnaClient`. */
export interface RdnaClientOptions {
  /** Shown as `userID` in challenge events. Default `""`. */
  readonly userID?: string | undefined;
  /**
   * Fetches the history for `getNotificationHistory`, because the engine keeps none. The verifier client's `getHistory`
   * fits. It must resolve within 30 s.
   */
  readonly getHistory?:
    | ((call: { readonly query: RdnaHistoryQuery; readonly signal: AbortSignal }) => Promise<{
        readonly history: readonly unknown[];
        readonly total?: number | undefined;
      }>)
    | undefined;
  /**
   * Asks the person for the number of a button that needs one, because REL-ID's calls have no argument for it. Return
   * `undefined` if they cancel. Without this option, such a button fails as `number-required`.
   */
  readonly getNumber?:
    | ((question: RdnaNumberQuestion) => string | undefined | Promise<string | undefined>)
    | undefined;
  /**
   * Ends the app's session. Called after each `onUserLoggedOff`: after codes 153 and 110, and on `logOff`. No `getUser`
   * event follows, unless this function emits one.
   */
  readonly onLogOff?: ((cause: 'attempts-exhausted' | 'password-expired' | 'logOff') => unknown) | undefined;
  /**
   * Closes the app's selfie screen, if it is still open. Called after each `onUpdateNotification` for that screen.
   * REL-ID's sample app leaves that screen only after a success. If it stays open after a failure, either of its
   * buttons gets the same outcome again, and starts nothing.
   */
  readonly onSelfieEnd?: (() => unknown) | undefined;
  /**
   * Holds the callback of `getNotifications` until the listing ends, and gives it the listing's error. It is for
   * screens that ignore the error in `onGetNotifications`, and would show an empty inbox. Default false.
   */
  readonly waitForList?: boolean | undefined;
  /**
   * The app's own sentences for `errorString` and `StatusMsg`, as `explain` takes them. The sentence for code 9110 goes
   * in `details['already-sent']`.
   */
  readonly words?: Words | undefined;
  /** Receives the errors that handlers, callbacks and the functions in these options throw. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/**
 * The notification calls of REL-ID's React Native SDK. A count of 0 means all, indexes start at 1, and `""` means
 * unset. In events, `session`, `service_details`, `pxyDetails` and `CredOpMode` are present but empty.
 *
 * If a listing, a history or a tap finds that the session has ended, `onSessionTimeout` follows its event.
 */
export interface RdnaClient {
  /**
   * Answered by `onGetNotifications`. The client fetches every match and pages them itself, so that requests on every
   * page stay answerable. Invalid items are left out. If the listing fails, the event has the error and an empty list.
   *
   * Each item has `create_ts` and `expiry_timestamp` as text, which is `""` if the server gave no time. Its texts are
   * safe to draw, and its `action` values are unchanged.
   */
  getNotifications(
    recordCount: number,
    enterpriseID: string,
    startIndex: number,
    startDate: string,
    endDate: string,
    callback?: RdnaCallback,
  ): void;
  /**
   * Answered by a challenge event or `onUpdateNotification`.
   *
   * A tap on another button replaces an attempt that has sent nothing yet, and that attempt emits nothing. Once sending
   * has begun, the callback gets 9103 instead. A second tap on the same button asks for the password or the consent
   * again, and otherwise joins the attempt.
   *
   * `is_ds_verified` in the event is what the verifier replied. With a server adapter of your own it is false, unless
   * you wrap that adapter in `reportSignatures`.
   */
  updateNotification(notificationID: string, response: string, callback?: RdnaCallback): void;
  /**
   * Answers `getPassword`. `challengeMode` must be 3. Apps hide the password dialog without telling the SDK. So a
   * password question that times out or expires emits nothing until this is called.
   */
  setPassword(password: string, challengeMode: number, callback?: RdnaCallback): void;
  /** Answers `getIDVSelfieProcessStartConfirmation`. False cancels until sending begins. `idvWorkflow` must be 9. */
  setIDVSelfieProcessStartConfirmation(
    isConfirm: boolean,
    useDeviceBackCamera: boolean,
    idvWorkflow: number,
    callback?: RdnaCallback,
  ): void;
  /** Answered by `onGetNotificationsHistory`. Needs the `getHistory` option. */
  getNotificationHistory(
    recordCount: number,
    enterpriseID: string,
    startIndex: number,
    startDate: string,
    endDate: string,
    status: string,
    action: string,
    keyword: string,
    deviceID: string,
    callback?: RdnaCallback,
  ): void;
  /**
   * Adds a listener. It accepts any event name of the SDK, but of the others only `onUserLoggedOff` and
   * `onSessionTimeout` fire.
   */
  addListener(name: RdnaEventName | (string & {}), handler: RdnaHandler): { remove(): void };
}

/** A client with `logOff`. It extends `RdnaClient`, the smaller interface that an app may implement itself. */
export interface FullRdnaClient extends RdnaClient {
  /** Ends an open prompt and calls the `onLogOff` option. Answered by `onUserLoggedOff`. */
  logOff(userID: string, callback?: RdnaCallback): void;
}

/** What `createRdnaClient` returns. */
export interface CancellableRdnaClient extends FullRdnaClient {
  /**
   * Ends the tap in progress. Answered by `onUpdateNotification`. The SDK has no such call.
   *
   * The code is 9001, except that it is 9003 at a selfie's consent and 131 at level 3. It is 9000 if an earlier answer
   * on the same button may have been recorded. Once sending has begun, the callback gets 9110, and the event still
   * tells how the answer ended.
   */
  cancel(callback?: RdnaCallback): void;
}
