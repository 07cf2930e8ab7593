import type { AttemptCounts } from '../machines/parts/method.js';
import type { Notification } from '../protocol/notification.js';
import { createAttemptCounts } from './attempt-counts.js';
import type { Settings } from './options.js';

/** The state of a tapped notification, which must survive its attempts and any refresh of the list. */
export interface TapRecord {
  notification: Notification;
  isAnswered: boolean;
  /** Whether another user may have signed in since this notification was last tapped while listed. */
  mayBeFormerAccount?: boolean;
  readonly counts: AttemptCounts;
  /** The idempotency keys of sends that got no reply, by action. The next tap reuses the key to learn the result. */
  readonly unconfirmedKeys: Map<string, string>;
}

/** How many notifications are remembered after they leave the list. Tapped and untapped ones each have this limit. */
const maxRemembered = 1000;

/** Remembers the notifications that were listed or tapped. Its size is bounded, so that an app can run indefinitely. */
export class NotificationTracker {
  readonly #entries = new Map<string, TapRecord>();
  /**
   * Notifications that left the list untapped. They have their own map, so that they never evict an unconfirmed
   * answer.
   */
  readonly #removed = new Map<string, Notification>();
  #listed: ReadonlyMap<string, Notification> = new Map();

  get(id: string): TapRecord | undefined {
    return this.#entries.get(id);
  }

  /** Finds a notification that is listed now, or was listed earlier. */
  findNotification(id: string): Notification | undefined {
    return this.#listed.get(id) ?? this.get(id)?.notification ?? this.#removed.get(id);
  }

  /** Returns the record of a tapped notification, creating it if needed, and marks it as the most recently used. */
  recordTap(notification: Notification, settings: Settings): TapRecord {
    const entry = this.#entries.get(notification.id) ?? {
      notification,
      isAnswered: false,
      counts: createAttemptCounts(settings),
      unconfirmedKeys: new Map(),
    };
    entry.notification = notification;
    this.#entries.delete(notification.id);
    this.#entries.set(notification.id, entry);
    return entry;
  }

  /** Stores a new list, and returns whether it shares a notification with the previous one. */
  recordList(listed: ReadonlyMap<string, Notification>): boolean {
    let isShared = false;
    // Pruning comes first, because a screen may still show any notification that this list has just removed.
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

/** Deletes the oldest entries over the limit, except those that are still listed. */
function prune(map: Map<string, unknown>, listed: ReadonlyMap<string, unknown>): void {
  for (const id of map.keys()) {
    if (map.size <= maxRemembered + listed.size) return;
    if (!listed.has(id)) map.delete(id);
  }
}
