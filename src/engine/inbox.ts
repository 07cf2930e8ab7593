import type { NotificationQuery, ServerList } from '../adapters/types.js';
import { describe } from '../protocol/describe.js';
import { readErrorDetail, StepUpError } from '../protocol/error.js';
import { limits } from '../protocol/limits.js';
import { type Notification, type NotificationList, readNotifications } from '../protocol/notification.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';

const empty: NotificationList = Object.freeze(readNotifications([]));

interface ListRequest {
  readonly query: NotificationQuery | undefined;
  readonly isWatch?: true;
}

/** The latest list from the server, and the server's clock. It is empty while the server refuses the session. */
export class Inbox {
  list = empty;
  byId: ReadonlyMap<string, Notification> = new Map();
  readonly #settings: Settings;
  readonly #onSignOut: (request: ListRequest) => void;
  /** The error from the latest answered list request, if that was a 401. */
  #signOutError: unknown;
  #serverNow: (() => number) | undefined;
  #lastRequested = 0;
  #lastAnswered = 0;

  constructor(settings: Settings, onSignOut: (request: ListRequest) => void) {
    this.#settings = settings;
    this.#onSignOut = onSignOut;
  }

  get isSignedOut(): boolean {
    return this.#signOutError !== undefined;
  }

  /** Milliseconds until a time on the server's clock. Infinity where either is unknown. */
  timeUntil(time = Infinity): number {
    return time - (this.#serverNow?.() ?? -Infinity);
  }

  /** Fetches the list, and calls `onList` synchronously after storing it. */
  refresh<T>(calls: ServerCalls, request: ListRequest, onList: (reply: ServerList) => T): Promise<T> {
    const sequence = ++this.#lastRequested;
    const pending = calls.request(
      'getNotifications',
      (signal) => this.#settings.adapters.server.getNotifications({ ...request, signal }),
      (reply) => {
        // A slow reply must not overwrite the reply to a later request.
        if (sequence > this.#lastAnswered) this.#accept(reply, sequence);
        if (this.isSignedOut) throw this.#signOutError;
        return onList(reply);
      },
    );
    return pending.catch((error) => {
      if (sequence > this.#lastAnswered && readErrorDetail(error) === 'unauthenticated') {
        const { isSignedOut } = this;
        this.#lastAnswered = sequence;
        this.#signOutError = error;
        this.clear();
        if (!isSignedOut) this.#onSignOut(request);
      }
      throw error;
    });
  }

  clear(): void {
    this.list = empty;
    this.byId = new Map();
  }

  #accept(reply: ServerList, sequence: number): void {
    const { notifications: items, serverTime, total } = reply ?? {};
    if (!Array.isArray(items) || items.length > limits.notifications) {
      const expected = `a list of up to ${limits.notifications}`;
      const message = `server.getNotifications: found ${describe(items)} as notifications; expected ${expected}.`;
      throw new StepUpError('invalid-reply', message);
    }
    const elapsed = startStopwatch(this.#settings.clock);
    this.list = Object.freeze({
      ...readNotifications(items, this.#settings.methods),
      ...(isNumber(total) && { total }),
    });
    this.byId = new Map(this.list.notifications.map((notification) => [notification.id, notification]));
    this.#serverNow = isNumber(serverTime) ? () => serverTime + elapsed() : undefined;
    this.#lastAnswered = sequence;
    this.#signOutError = undefined;
  }
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
