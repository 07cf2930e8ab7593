import type { NotificationQuery } from '../adapters/types.js';
import { alreadyAnswered, noLongerPending, sessionEnded } from '../machines/parts/refusals.js';
import type { ChartRefusal } from '../machines/parts/reply.js';
import { buildChartInput, newIdempotencyKey, requireAction } from '../machines/parts/tap.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import type { Notification, NotificationList } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';
import { Attempt } from './attempt.js';
import { Emitter } from './emitter.js';
import { Inbox } from './inbox.js';
import { NotificationTracker, type TapRecord } from './notification-tracker.js';
import type { Settings } from './options.js';
import { PendingList } from './pending-list.js';
import { disposedError, ServerCalls } from './server-calls.js';
import { Timer } from './timer.js';
import type { AttemptSnapshot, StepUpEvents, StepUpSnapshot } from './types.js';
import { Watches } from './watches.js';

/**
 * How long an open prompt stays after a 401, in case the token is being renewed. A watch retries three times
 * meanwhile.
 */
const renewalGraceMs = 10_000;

/** Holds the notifications, and runs one attempt at a time. */
export class Engine {
  attempt: Attempt | undefined;
  readonly events: Emitter<StepUpEvents & { change: undefined }>;
  readonly #settings: Settings;
  readonly #inbox: Inbox;
  readonly #tracker = new NotificationTracker();
  readonly #calls: ServerCalls;
  readonly #expiry: Timer;
  readonly #pending: PendingList;
  readonly #watches: Watches;
  readonly #subscribers = new Set<unknown>();
  #outcome: Outcome | undefined;
  /** Whether a 401 arrived after the last published list. */
  #wasSignedOut = false;
  /** Whether somebody else may have signed in since the latest tap. */
  #mayBeFormerAccount = false;
  #isDisposed = false;
  #snapshot: StepUpSnapshot | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#inbox = new Inbox(settings, ({ isWatch }) => this.#onSignOut(isWatch));
    this.#calls = new ServerCalls(settings);
    this.#expiry = new Timer(settings.clock);
    this.#pending = new PendingList(this.#inbox, this.#tracker);
    this.#watches = new Watches(settings, this.#inbox, {
      onStatus: () => this.#publish(),
      onList: (isGone) => {
        this.#endPromptIfGone(isGone);
        this.#publishList();
      },
    });
    this.events = new Emitter(settings.report);
  }

  refresh(query: NotificationQuery | undefined): Promise<NotificationList> {
    if (this.#isDisposed) throw disposedError();
    return this.#inbox.refresh(this.#calls, { query }, () => {
      const { list } = this.#inbox;
      // The server is reachable again, so a watch that is backing off can resume at once.
      if (this.#wasSignedOut || this.#watches.status === 'offline') this.#watches.restart();
      this.#publishList();
      return list;
    });
  }

  watch(query: NotificationQuery | undefined): () => void {
    if (this.#isDisposed) throw disposedError();
    return this.#watches.add(query);
  }

  subscribe(listener: (snapshot: StepUpSnapshot) => void): () => void {
    const unsubscribe = this.events.on('change', () => listener(this.getSnapshot()));
    this.#subscribers.add(unsubscribe);
    this.#scheduleExpiry();
    return () => {
      unsubscribe();
      this.#subscribers.delete(unsubscribe);
      this.#scheduleExpiry();
    };
  }

  tap(id: string, actionValue: string, number: string): Promise<Outcome> {
    if (this.#isDisposed) throw disposedError();
    if (this.attempt) {
      const { notification, action } = this.attempt.view;
      if (notification.id === id && action === actionValue) return this.attempt.outcome;
      throw new StepUpError(
        'busy',
        `${describe(action)} is in progress: wait for its outcome, or cancel it.`,
      );
    }
    const notification = this.#tracker.findNotification(id);
    if (!notification) {
      throw new StepUpError(
        'unknown-notification',
        `No valid notification ${describe(id)} in the latest list.`,
      );
    }
    const attempt = this.#createAttempt(notification, actionValue, number);
    this.attempt = attempt;
    this.#outcome = undefined;
    this.#mayBeFormerAccount = false;
    this.#snapshot = undefined;
    attempt.start();
    attempt.expireIn(this.#inbox.timeUntil(notification.expiresAt));
    return attempt.outcome;
  }

  getSnapshot(): StepUpSnapshot {
    const notifications = this.#pending.read();
    const watch = this.#watches.status;
    const { isSignedOut } = this.#inbox;
    const showsTap = !isSignedOut && !this.#mayBeFormerAccount;
    // An unconfirmed outcome is shown even after a possible change of account, or the person might pay twice.
    const showsOutcome = showsTap || (!isSignedOut && this.#outcome?.status === 'unconfirmed');
    if (notifications !== this.#snapshot?.notifications) this.#snapshot = undefined;
    this.#snapshot ??= Object.freeze({
      notifications,
      invalid: this.#inbox.list.invalid,
      attempt: showsTap ? this.attempt?.view : undefined,
      outcome: showsOutcome ? this.#outcome : undefined,
      ...(watch && { watch }),
    });
    return this.#snapshot;
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#watches.restart([]);
    this.#calls.abortAll();
    this.#inbox.clear();
    this.#tracker.clear();
    this.#pending.invalidate();
    // An attempt publishes its own end, which listeners must still hear.
    if (this.attempt) this.attempt.dispose();
    else this.#publish();
  }

  #endPromptIfGone(isGone: (id: string) => boolean): void {
    if (!this.attempt) return;
    const { id } = this.attempt.view.notification;
    const listed = this.#inbox.byId.get(id);
    if (listed?.actionPerformed) void this.attempt.endAsWithdrawn(this.#calls, alreadyAnswered);
    else if (!listed) void this.attempt.endAsWithdrawn(this.#calls, isGone(id) ? noLongerPending : undefined);
  }

  /**
   * A 401 may only mean that a token is being renewed, so the attempt is hidden at first and ends after a grace
   * period.
   */
  #onSignOut(isKnownToWatch: boolean | undefined): void {
    this.#wasSignedOut = true;
    this.attempt?.expireIn(renewalGraceMs, sessionEnded);
    this.#pending.invalidate();
    if (!isKnownToWatch) this.#watches.restart();
    this.#publish();
  }

  #onSignIn(isSameAccount: boolean): void {
    this.#wasSignedOut = false;
    // An outcome that tells the person to sign in is now out of date.
    if (this.#outcome?.detail === sessionEnded.detail) this.#outcome = undefined;
    if (isSameAccount) return;
    this.#mayBeFormerAccount = true;
    this.#tracker.markPossibleAccountChange();
    this.attempt?.expire(sessionEnded);
  }

  #publishList(): void {
    const sharesRequest = this.#tracker.recordList(this.#inbox.byId);
    this.attempt?.expireIn(this.#inbox.timeUntil(this.attempt.view.notification.expiresAt));
    this.#pending.invalidate();
    // A list does not name its account. If it shares a request with the previous list, the account must be the same.
    if (this.#wasSignedOut) this.#onSignIn(sharesRequest);
    this.#publish({ onGetNotifications: this.#inbox.list });
  }

  #scheduleExpiry(): void {
    if (this.#subscribers.size > 0) this.#pending.scheduleExpiry(this.#expiry, () => this.#publish());
    else this.#expiry.clear();
  }

  /** Returns the refusal that ends a tap at once, if the notification is not in the list. */
  #refuseUnlisted(entry: TapRecord, actionValue: string): ChartRefusal | undefined {
    if (this.#inbox.isSignedOut) return sessionEnded;
    if (this.#inbox.byId.has(entry.notification.id)) {
      entry.mayBeFormerAccount = false;
      return undefined;
    }
    // An unconfirmed answer may be sent again, because not every server has `checkAnswer`.
    return entry.unconfirmedKeys.has(actionValue) && !entry.mayBeFormerAccount ? undefined : noLongerPending;
  }

  #createAttempt(notification: Notification, actionValue: string, number: string): Attempt {
    const { adapters, timeouts, report, methods } = this.#settings;
    const action = requireAction(notification, actionValue);
    const entry = this.#tracker.recordTap(notification, this.#settings);
    const { counts, unconfirmedKeys } = entry;
    const idempotencyKey = unconfirmedKeys.get(actionValue) ?? newIdempotencyKey();
    const input = buildChartInput({
      notification,
      action,
      adapters,
      timeouts,
      report,
      idempotencyKey,
      number,
      counts,
      ...counts.read('password'),
      startMethod: methods.get(action.method),
      isAnswered: entry.isAnswered,
      hasUnconfirmedAnswer: unconfirmedKeys.has(actionValue),
      unlisted: this.#refuseUnlisted(entry, actionValue),
      mayResend: () => !entry.mayBeFormerAccount,
      hasExpired: () => this.#inbox.timeUntil(notification.expiresAt) <= 0,
    });
    return new Attempt(notification, input, this.#settings, {
      onState: (view) => this.#publishState(view),
      onEnd: (outcome, context) => {
        if (outcome.authlevel === 1) counts.save('password', context);
        if (outcome.status === 'unconfirmed') unconfirmedKeys.set(actionValue, idempotencyKey);
        else if (outcome.status === 'submitted') unconfirmedKeys.clear();
        else unconfirmedKeys.delete(actionValue);
        if (outcome.status === 'submitted' || outcome.reason === 'already-answered') {
          entry.isAnswered = true;
          this.#pending.invalidate();
        }
        this.attempt = undefined;
        this.#outcome = outcome;
        this.#publish({ onUpdateNotification: outcome });
      },
    });
  }

  #publishState({ notification, action, state, attemptsLeft, retry }: AttemptSnapshot): void {
    const about = Object.freeze({ notificationId: notification.id, action });
    if (state === 'passwordPrompt')
      this.#publish({ getPassword: Object.freeze({ ...about, attemptsLeft, retry }) });
    else if (state === 'selfieConfirmation') this.#publish({ getIDVSelfieProcessStartConfirmation: about });
    else this.#publish();
  }

  /** Invalidates the snapshot, then notifies subscribers of the change and listeners of the event. */
  #publish(event?: Partial<StepUpEvents>): void {
    this.#snapshot = undefined;
    this.#scheduleExpiry();
    this.events.emit({ change: undefined, ...event });
    if (this.#isDisposed) this.events.close();
  }
}
