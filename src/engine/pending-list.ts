import type { Notification } from '../protocol/notification.js';
import type { Inbox } from './inbox.js';
import type { NotificationTracker } from './notification-tracker.js';
import type { Timer } from './timer.js';

/**
 * The listed notifications that can still be answered. It is computed lazily, so that a tap's cost does not grow with
 * the list.
 */
export class PendingList {
  readonly #inbox: Inbox;
  readonly #tracker: NotificationTracker;
  #notifications: readonly Notification[] | undefined;
  /** The earliest expiry among the pending notifications. */
  #nextExpiry = Infinity;

  constructor(inbox: Inbox, tracker: NotificationTracker) {
    this.#inbox = inbox;
    this.#tracker = tracker;
  }

  /** Returns the same array until `invalidate` is called or a notification expires. */
  read(): readonly Notification[] {
    if (this.#notifications && this.#inbox.timeUntil(this.#nextExpiry) > 0) return this.#notifications;
    const now = -this.#inbox.timeUntil(0);
    this.#nextExpiry = Infinity;
    this.#notifications = Object.freeze(
      this.#inbox.list.notifications.filter(({ id, actionPerformed, expiresAt = Infinity }) => {
        const isPending = !actionPerformed && !this.#tracker.get(id)?.isAnswered && expiresAt > now;
        if (isPending) this.#nextExpiry = Math.min(this.#nextExpiry, expiresAt);
        return isPending;
      }),
    );
    return this.#notifications;
  }

  invalidate(): void {
    this.#notifications = undefined;
  }

  /** Sets `timer` for the next expiry. The timer does not keep a finished Node script alive. */
  scheduleExpiry(timer: Timer, onExpiry: () => void): void {
    this.read();
    const nextExpiry = this.#nextExpiry;
    const wait = () => {
      const timeLeft = () => this.#inbox.timeUntil(nextExpiry);
      // A timer can fire a moment early.
      const id = timer.set(timeLeft(), () => (timeLeft() > 0 ? wait() : onExpiry()));
      (id as { unref?(): void } | undefined)?.unref?.();
    };
    wait();
  }
}
