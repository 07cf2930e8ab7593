import type { NotificationQuery } from '../adapters/types.js';
import type { Words } from '../words/types.js';

/** An error in the shape of REL-ID's SDK. A `longErrorCode` of 0 means success. */
export interface RdnaError {
  readonly longErrorCode: number;
  readonly shortErrorCode: number;
  readonly errorString: string;
}

/** Reports whether a call was accepted. The result of an accepted call arrives as an event. */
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
   * Fetches the history for `getNotificationHistory`, because the engine keeps none. The verifier client's
   * `getHistory` fits.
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
  /** Ends the app's session. Called after each `onUserLoggedOff`: after codes 153 and 110, and on `logOff`. */
  readonly onLogOff?: ((cause: 'attempts-exhausted' | 'password-expired' | 'logOff') => unknown) | undefined;
  /** Closes the app's selfie screen, if it is still open. Called after each `onUpdateNotification` for that screen. */
  readonly onSelfieEnd?: (() => unknown) | undefined;
  /**
   * Holds the callback of `getNotifications` until the listing ends, and gives it the listing's error. It is for
   * screens that ignore the error in `onGetNotifications`, and would show an empty inbox. Default false.
   */
  readonly waitForList?: boolean | undefined;
  /** The app's own sentences for `errorString` and `StatusMsg`, as `explain` takes them. */
  readonly words?: Words | undefined;
  /** Receives the errors that handlers, callbacks and the functions in these options throw. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/**
 * The notification calls of REL-ID's React Native SDK. A count of 0 means all, indexes start at 1, and `""` means
 * unset.
 */
export interface RdnaClient {
  /** Answered by `onGetNotifications`. */
  getNotifications(
    recordCount: number,
    enterpriseID: string,
    startIndex: number,
    startDate: string,
    endDate: string,
    callback?: RdnaCallback,
  ): void;
  /** Answered by a challenge event or `onUpdateNotification`. Replaces an attempt that has sent nothing yet. */
  updateNotification(notificationID: string, response: string, callback?: RdnaCallback): void;
  /** Answers `getPassword`. `challengeMode` must be 3. */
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
  /** Ends the tap in progress, until sending begins. Answered by `onUpdateNotification`. The SDK has no such call. */
  cancel(callback?: RdnaCallback): void;
}
