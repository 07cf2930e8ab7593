import type { NotificationQuery, ServerList } from '../adapters/types.js';
import { describe } from '../protocol/describe.js';
import { StepUpError } from '../protocol/error.js';
import { limits } from '../protocol/limits.js';
import { type Notification, type NotificationList, readNotifications } from '../protocol/notification.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';

const empty: NotificationList = Object.freeze(readNotifications([]));

/** The latest list from the server, and the server's clock. */
export class Inbox {
  list = empty;
  byId: ReadonlyMap<string, Notification> = new Map();
  readonly #settings: Settings;
  #serverNow: (() => number) | undefined;
  #asked = 0;
  #answered = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Milliseconds until a time on the server's clock. Infinity where either is unknown. */
  timeUntil(time = Infinity): number {
    return time - (this.#serverNow?.() ?? -Infinity);
  }

  /** Asks the server, and calls `onList` in the tick in which the list changes. */
  refresh<T>(
    calls: ServerCalls,
    query: NotificationQuery | undefined,
    onList: (reply: ServerList) => T,
  ): Promise<T> {
    const turn = ++this.#asked;
    return calls.ask(
      'getNotifications',
      (signal) => this.#settings.adapters.server.getNotifications({ query, signal }),
      (reply) => {
        // A slow reply must not put back what a later one replaced.
        if (turn > this.#answered) this.#accept(reply, turn);
        return onList(reply);
      },
    );
  }

  clear(): void {
    this.list = empty;
    this.byId = new Map();
  }

  #accept(reply: ServerList, turn: number): void {
    const { notifications: items, serverTime, total } = reply ?? {};
    if (!Array.isArray(items) || items.length > limits.notifications) {
      const expected = `a list of up to ${limits.notifications}`;
      const message = `server.getNotifications: found ${describe(items)} as notifications; expected ${expected}.`;
      throw new StepUpError('invalid-reply', message);
    }
    const elapsed = startStopwatch(this.#settings.clock);
    this.list = Object.freeze({ ...readNotifications(items), ...(isNumber(total) && { total }) });
    this.byId = new Map(this.list.notifications.map((notification) => [notification.id, notification]));
    this.#serverNow = isNumber(serverTime) ? () => serverTime + elapsed() : undefined;
    this.#answered = turn;
  }
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
