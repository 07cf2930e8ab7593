import type { Notification } from '../protocol/notification.js';

/** What must outlive an attempt, and a refresh. */
export interface TapRecord {
  notification: Notification;
  isAnswered: boolean;
  /** Whether somebody else may have signed in since it was last tapped in a list. */
  mayBeFormerAccount?: boolean;
  attemptsLeft: number;
  /** Milliseconds until the password adapter's lock lifts. */
  readLockMs: (() => number) | undefined;
  /** The keys of sends that got no reply, by action. The next tap on it repeats the key, and so learns the truth. */
  readonly unconfirmedKeys: Map<string, string>;
}

/** How many tapped notifications are remembered after they leave the list, and how many others. */
export const maxRemembered = 1000;

/** The engine's memory of the notifications that were listed or tapped. Bounded, so that an app can run for ever. */
export class NotificationTracker {
  readonly #entries = new Map<string, TapRecord>();
  /** Those that left the list untapped. They are kept apart, so that they push out no answer that is in doubt. */
  readonly #removed = new Map<string, Notification>();
  #listed: ReadonlyMap<string, Notification> = new Map();

  get(id: string): TapRecord | undefined {
    return this.#entries.get(id);
  }

  /** A notification that is listed, or was. */
  findNotification(id: string): Notification | undefined {
    return this.#listed.get(id) ?? this.get(id)?.notification ?? this.#removed.get(id);
  }

  /** The entry of a notification that is being tapped, which makes it the most recent. */
  recordTap(notification: Notification, attemptsLeft: number): TapRecord {
    const entry = this.#entries.get(notification.id) ?? {
      notification,
      isAnswered: false,
      attemptsLeft,
      readLockMs: undefined,
      unconfirmedKeys: new Map(),
    };
    entry.notification = notification;
    this.#entries.delete(notification.id);
    this.#entries.set(notification.id, entry);
    return entry;
  }

  /** Takes the next list, and tells whether it shares a notification with the one before. */
  recordList(listed: ReadonlyMap<string, Notification>): boolean {
    let isShared = false;
    // Before the new departures are added, since a screen may still show any of those.
    prune(this.#removed, listed);
    for (const [id, notification] of this.#listed) {
      this.#removed.delete(id);
      if (listed.has(id)) isShared = true;
      else if (!this.#entries.has(id)) this.#removed.set(id, notification);
    }
    prune(this.#entries, listed);
    this.#listed = listed;
    return isShared;
  }

  markPossibleAccountChange(): void {
    for (const entry of this.#entries.values()) entry.mayBeFormerAccount = true;
  }

  clear(): void {
    this.#entries.clear();
    this.#removed.clear();
    this.#listed = new Map();
  }
}

/** Forgets the oldest, but none that is still listed. */
function prune(map: Map<string, unknown>, listed: ReadonlyMap<string, unknown>): void {
  for (const id of map.keys()) {
    if (map.size <= maxRemembered + listed.size) return;
    if (!listed.has(id)) map.delete(id);
  }
}
