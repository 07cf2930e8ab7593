import type { NotificationQuery, ServerList } from '../adapters/types.js';
import { describe } from '../protocol/describe.js';
import { detailOf, StepUpError } from '../protocol/error.js';
import { limits } from '../protocol/limits.js';
import { type Notification, type NotificationList, readNotifications } from '../protocol/notification.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';

const empty: NotificationList = Object.freeze(readNotifications([]));

interface Listing {
  readonly query: NotificationQuery | undefined;
  readonly isWatch?: true;
}

/** The latest list from the server, and the server's clock. It is empty while the server refuses the session. */
export class Inbox {
  list = empty;
  byId: ReadonlyMap<string, Notification> = new Map();
  readonly #settings: Settings;
  readonly #onSignOut: (listing: Listing) => void;
  /** The error of the latest listing that the server answered, where that was a 401. */
  #refusal: unknown;
  #serverNow: (() => number) | undefined;
  #asked = 0;
  #answered = 0;

  constructor(settings: Settings, onSignOut: (listing: Listing) => void) {
    this.#settings = settings;
    this.#onSignOut = onSignOut;
  }

  get isSignedOut(): boolean {
    return this.#refusal !== undefined;
  }

  /** Milliseconds until a time on the server's clock. Infinity where either is unknown. */
  timeUntil(time = Infinity): number {
    return time - (this.#serverNow?.() ?? -Infinity);
  }

  /** Asks the server, and calls `onList` in the tick in which the list changes. */
  refresh<T>(calls: ServerCalls, listing: Listing, onList: (reply: ServerList) => T): Promise<T> {
    const turn = ++this.#asked;
    const asked = calls.ask(
      'getNotifications',
      (signal) => this.#settings.adapters.server.getNotifications({ ...listing, signal }),
      (reply) => {
        // A slow reply must not put back what a later one replaced.
        if (turn > this.#answered) this.#accept(reply, turn);
        if (this.isSignedOut) throw this.#refusal;
        return onList(reply);
      },
    );
    return asked.catch((error) => {
      if (turn > this.#answered && detailOf(error) === 'unauthenticated') {
        const { isSignedOut } = this;
        this.#answered = turn;
        this.#refusal = error;
        this.clear();
        if (!isSignedOut) this.#onSignOut(listing);
      }
      throw error;
    });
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
    this.#refusal = undefined;
  }
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
