import type { Notification } from '../protocol/notification.js';

/** What must outlive an attempt, and a refresh. */
export interface Entry {
  notification: Notification;
  isAnswered: boolean;
  attemptsLeft: number;
  /** Milliseconds until the password adapter's lock lifts. */
  lockLeft: (() => number) | undefined;
  /** The keys of sends that got no reply, by action. The next tap on it repeats the key, and so learns the truth. */
  readonly unconfirmed: Map<string, string>;
}

/** How many notifications are remembered after they leave the list. */
export const remembered = 1000;

/** The engine's memory of the notifications that were tapped. Bounded, so that an app can run for ever. */
export class Ledger {
  readonly #entries = new Map<string, Entry>();

  get(id: string): Entry | undefined {
    return this.#entries.get(id);
  }

  /** The entry of a notification that is being tapped, which makes it the most recent. */
  touch(notification: Notification, attemptsLeft: number): Entry {
    const entry = this.#entries.get(notification.id) ?? {
      notification,
      isAnswered: false,
      attemptsLeft,
      lockLeft: undefined,
      unconfirmed: new Map(),
    };
    entry.notification = notification;
    this.#entries.delete(notification.id);
    this.#entries.set(notification.id, entry);
    return entry;
  }

  /** Forgets the oldest entries, but none whose notification is still listed. */
  prune(listed: ReadonlyMap<string, unknown>): void {
    for (const id of this.#entries.keys()) {
      if (this.#entries.size <= remembered + listed.size) return;
      if (!listed.has(id)) this.#entries.delete(id);
    }
  }

  clear(): void {
    this.#entries.clear();
  }
}
