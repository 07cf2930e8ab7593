import type { Notification } from '../protocol/notification.js';
import type { Inbox } from './inbox.js';
import type { Ledger } from './ledger.js';
import type { Timer } from './timer.js';

/** The listed notifications that can still be answered. Made when asked for, so that a tap costs the same however long it is. */
export class PendingList {
  readonly #inbox: Inbox;
  readonly #ledger: Ledger;
  #notifications: readonly Notification[] | undefined;
  /** The first expiry among them. */
  #until = Infinity;

  constructor(inbox: Inbox, ledger: Ledger) {
    this.#inbox = inbox;
    this.#ledger = ledger;
  }

  /** The same array until `renew`, or until one of them expires. */
  read(): readonly Notification[] {
    if (this.#notifications && this.#inbox.timeUntil(this.#until) > 0) return this.#notifications;
    const now = -this.#inbox.timeUntil(0);
    this.#until = Infinity;
    this.#notifications = Object.freeze(
      this.#inbox.list.notifications.filter(({ id, actionPerformed, expiresAt = Infinity }) => {
        const isPending = !actionPerformed && !this.#ledger.get(id)?.isAnswered && expiresAt > now;
        if (isPending) this.#until = Math.min(this.#until, expiresAt);
        return isPending;
      }),
    );
    return this.#notifications;
  }

  renew(): void {
    this.#notifications = undefined;
  }

  /** Sets `timer` for the next expiry. It keeps no finished Node script alive. */
  awaitExpiry(timer: Timer, onExpiry: () => void): void {
    this.read();
    const until = this.#until;
    const wait = () => {
      const left = () => this.#inbox.timeUntil(until);
      // A timer can fire a moment early.
      const id = timer.set(left(), () => (left() > 0 ? wait() : onExpiry()));
      (id as { unref?(): void } | undefined)?.unref?.();
    };
    wait();
  }
}
