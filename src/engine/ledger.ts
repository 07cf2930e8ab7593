import type { Notification } from '../protocol/notification.js';

/** What must outlive an attempt, and a refresh. */
export interface Entry {
  notification: Notification;
  isAnswered: boolean;
  /** Whether somebody else may have signed in since it was last tapped in a list. */
  mayBeFormerAccount?: boolean;
  attemptsLeft: number;
  /** Milliseconds until the password adapter's lock lifts. */
  lockLeft: (() => number) | undefined;
  /** The keys of sends that got no reply, by action. The next tap on it repeats the key, and so learns the truth. */
  readonly unconfirmed: Map<string, string>;
}

/** How many tapped notifications are remembered after they leave the list, and how many others. */
export const remembered = 1000;

/** The engine's memory of the notifications that were listed or tapped. Bounded, so that an app can run for ever. */
export class Ledger {
  readonly #entries = new Map<string, Entry>();
  /** Those that left the list untapped. They are kept apart, so that they push out no answer that is in doubt. */
  readonly #departed = new Map<string, Notification>();
  #listed: ReadonlyMap<string, Notification> = new Map();

  get(id: string): Entry | undefined {
    return this.#entries.get(id);
  }

  /** A notification that is listed, or was. */
  recall(id: string): Notification | undefined {
    return this.#listed.get(id) ?? this.get(id)?.notification ?? this.#departed.get(id);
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

  /** Takes the next list, and tells whether it shares a notification with the one before. */
  noteList(listed: ReadonlyMap<string, Notification>): boolean {
    let isShared = false;
    // Before the new departures are added, since a screen may still show any of those.
    prune(this.#departed, listed);
    for (const [id, notification] of this.#listed) {
      this.#departed.delete(id);
      if (listed.has(id)) isShared = true;
      else if (!this.#entries.has(id)) this.#departed.set(id, notification);
    }
    prune(this.#entries, listed);
    this.#listed = listed;
    return isShared;
  }

  doubtAccount(): void {
    for (const entry of this.#entries.values()) entry.mayBeFormerAccount = true;
  }

  clear(): void {
    this.#entries.clear();
    this.#departed.clear();
    this.#listed = new Map();
  }
}

/** Forgets the oldest, but none that is still listed. */
function prune(memory: Map<string, unknown>, listed: ReadonlyMap<string, unknown>): void {
  for (const id of memory.keys()) {
    if (memory.size <= remembered + listed.size) return;
    if (!listed.has(id)) memory.delete(id);
  }
}
