import { accountOf, type Log } from '../runtime/log.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { type Cursor, readChanges } from './changes.js';
import { emptyInbox, endedRequest, pendingVersion, readInboxes, readRequests } from './versions.js';
import { Waiters } from './waiters.js';

/** Below the 30 s after which proxies commonly drop a silent request. */
const longestWaitMs = 25_000;
const pollMs = 100;
const pollAfterFailureMs = 1000;
/** All topics are read this often, for the changes that leave no mark: an erasure, or an older instance's writes. */
const sweepMs = 5000;

/** Long polls. While anybody waits, one query at a time follows the other instances, however many wait. */
export class Live {
  readonly #store: Store;
  readonly #log: Log;
  readonly #inboxes: Waiters;
  readonly #requests: Waiters;
  #cursor: Cursor | undefined;
  #sweptAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isFailing = false;
  #isClosed = false;

  constructor(store: Store, log: Log, mostWaits: number) {
    this.#store = store;
    this.#log = log;
    this.#inboxes = new Waiters((users) => readInboxes(store, users, Date.now()), emptyInbox, mostWaits);
    this.#requests = new Waiters((ids) => readRequests(store, ids, Date.now()), endedRequest, mostWaits);
  }

  get waiting(): number {
    return this.#inboxes.count + this.#requests.count;
  }

  /** Resolves whether the user's pending set differs from the version `since`. */
  waitForInbox(user: Key, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    this.#schedule(0);
    return this.#inboxes.wait(user, since, Math.min(waitMs, longestWaitMs), signal);
  }

  /** Resolves whether the request has ended. */
  waitForEnd(id: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    this.#schedule(0);
    return this.#requests.wait(id, pendingVersion, Math.min(waitMs, longestWaitMs), signal);
  }

  /** For a change that this instance committed, which need not wait for the next poll. */
  changed(user: string, ids: readonly string[] = []): void {
    this.#inboxes.recheck([user]);
    this.#requests.recheck(ids);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await Promise.all([this.#inboxes.close(), this.#requests.close()]);
  }

  #schedule(delay: number): void {
    if (!this.#isClosed) this.#timer ??= setTimeout(() => this.#poll(), delay).unref();
  }

  async #poll(): Promise<void> {
    const all = [this.#inboxes, this.#requests];
    try {
      const { cursor, changed } = await readChanges(this.#store, this.#cursor);
      if (this.#isClosed) return;
      this.#cursor = cursor;
      this.#isFailing = false;
      if (changed && performance.now() < this.#sweptAt + sweepMs) {
        for (const { user_key, id } of changed) this.changed(user_key, [id]);
      } else {
        this.#sweptAt = performance.now();
        for (const waiters of all) waiters.recheck();
      }
    } catch (error) {
      if (this.#isClosed) return;
      if (!this.#isFailing) this.#log({ level: 'warn', event: 'changes-unread', error: accountOf(error) });
      this.#isFailing = true;
      for (const waiters of all) waiters.doubtAll();
    }
    for (const waiters of all) waiters.tend();
    this.#timer = undefined;
    if (all.every(({ isEmpty }) => isEmpty)) this.#cursor = undefined;
    else this.#schedule(this.#isFailing ? pollAfterFailureMs : pollMs);
  }
}
