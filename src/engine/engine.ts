import type { NotificationQuery } from '../adapters/types.js';
import { actionOf, inputOf, newIdempotencyKey } from '../machines/parts/tap.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import type { Notification, NotificationList } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';
import { Attempt } from './attempt.js';
import { Emitter } from './emitter.js';
import { disposedError, Inbox } from './inbox.js';
import { type Entry, Ledger } from './ledger.js';
import type { Settings } from './options.js';
import { startStopwatch } from './stopwatch.js';
import type { AttemptSnapshot, StepUpEvents, StepUpSnapshot } from './types.js';

/** Holds the notifications, and runs one attempt at a time. */
export class Engine {
  attempt: Attempt | undefined;
  readonly events: Emitter<StepUpEvents & { change: undefined }>;
  readonly #settings: Settings;
  readonly #inbox: Inbox;
  readonly #ledger = new Ledger();
  #outcome: Outcome | undefined;
  #isDisposed = false;
  // Both are made when asked for, so that an attempt costs the same however long the list is.
  #pending: readonly Notification[] | undefined;
  #snapshot: StepUpSnapshot | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#inbox = new Inbox(settings);
    this.events = new Emitter(settings.report);
  }

  refresh(query: NotificationQuery | undefined): Promise<NotificationList> {
    if (this.#isDisposed) throw disposedError();
    return this.#inbox.refresh(query, () => {
      this.#ledger.prune(this.#inbox.byId);
      this.attempt?.expireIn(this.#inbox.timeLeft(this.attempt.view.notification));
      this.#pending = undefined;
      this.#publish({ onGetNotifications: this.#inbox.list });
    });
  }

  tap(id: string, value: string): Promise<Outcome> {
    if (this.#isDisposed) throw disposedError();
    if (this.attempt) {
      const { notification, action } = this.attempt.view;
      if (notification.id === id && action === value) return this.attempt.outcome;
      throw new StepUpError(
        'busy',
        `${describe(action)} is in progress: wait for its outcome, or cancel it.`,
      );
    }
    const past = this.#ledger.get(id);
    const notification = this.#inbox.byId.get(id) ?? (past?.isAnswered ? past.notification : undefined);
    if (!notification) {
      throw new StepUpError(
        'unknown-notification',
        `No valid notification ${describe(id)} in the latest list.`,
      );
    }
    const attempt = this.#prepare(notification, value);
    this.attempt = attempt;
    this.#outcome = undefined;
    this.#snapshot = undefined;
    attempt.start();
    attempt.expireIn(this.#inbox.timeLeft(notification));
    return attempt.outcome;
  }

  getSnapshot(): StepUpSnapshot {
    const { notifications, invalid } = this.#inbox.list;
    this.#pending ??= Object.freeze(
      notifications.filter(
        ({ id, actionPerformed }) => !actionPerformed && !this.#ledger.get(id)?.isAnswered,
      ),
    );
    this.#snapshot ??= Object.freeze({
      notifications: this.#pending,
      invalid,
      attempt: this.attempt?.view,
      outcome: this.#outcome,
    });
    return this.#snapshot;
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#inbox.close();
    this.#ledger.clear();
    this.#pending = undefined;
    // An attempt publishes its own end, which listeners must still hear.
    if (this.attempt) this.attempt.dispose();
    else this.#publish();
  }

  #prepare(notification: Notification, value: string): Attempt {
    const { adapters, timeouts, report, maxPasswordAttempts } = this.#settings;
    const action = actionOf(notification, value);
    const entry = this.#ledger.touch(notification, maxPasswordAttempts);
    const retryAfterMs = entry.lockLeft?.();
    if (retryAfterMs !== undefined && retryAfterMs <= 0) {
      entry.lockLeft = undefined;
      entry.attemptsLeft = maxPasswordAttempts;
    }
    const idempotencyKey =
      entry.unconfirmed?.action === value ? entry.unconfirmed.idempotencyKey : newIdempotencyKey();
    const input = inputOf({
      notification,
      action,
      adapters,
      timeouts,
      report,
      idempotencyKey,
      retryAfterMs,
      attemptsLeft: entry.attemptsLeft,
      isAnswered: entry.isAnswered,
      hasExpired: () => this.#inbox.timeLeft(notification) <= 0,
    });
    return new Attempt(notification, input, this.#settings, {
      onState: (view) => this.#ask(view),
      onEnd: (outcome, attemptsLeft, wasSent) => {
        entry.attemptsLeft = attemptsLeft;
        if (wasSent)
          entry.unconfirmed =
            outcome.status === 'unconfirmed' ? { action: value, idempotencyKey } : undefined;
        this.#record(entry, outcome);
        this.attempt = undefined;
        this.#outcome = outcome;
        this.#publish({ onUpdateNotification: outcome });
      },
    });
  }

  #ask({ notification, action, state, attemptsLeft, retry }: AttemptSnapshot): void {
    const about = Object.freeze({ notificationId: notification.id, action });
    if (state === 'passwordPrompt')
      this.#publish({ getPassword: Object.freeze({ ...about, attemptsLeft, retry }) });
    else if (state === 'selfieConfirmation') this.#publish({ getIDVSelfieProcessStartConfirmation: about });
    else this.#publish();
  }

  #record(entry: Entry, outcome: Outcome): void {
    if (outcome.status === 'submitted' || outcome.reason === 'already-answered') {
      entry.isAnswered = true;
      this.#pending = undefined;
    }
    const lock = outcome.status === 'failed' && outcome.authlevel === 1 ? outcome.retryAfterMs : undefined;
    if (lock !== undefined) {
      const elapsed = startStopwatch(this.#settings.clock);
      entry.lockLeft = () => Math.ceil(lock - elapsed());
    }
  }

  /** Renews the snapshot, then tells subscribers of the change and listeners of the event. */
  #publish(event?: Partial<StepUpEvents>): void {
    this.#snapshot = undefined;
    this.events.emit({ change: undefined, ...event });
    if (this.#isDisposed) this.events.close();
  }
}
