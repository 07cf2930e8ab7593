import { accountOf, type Log } from '../runtime/log.js';
import { Problem } from '../runtime/refusals.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { type Cursor, readChanges } from './changes.js';
import { emptyInbox, endedRequest, pendingVersion, readInboxes, readRequests } from './versions.js';
import { retryAfterMs, Waiters } from './waiters.js';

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
  readonly #totalWaits: number;
  #waiting = 0;
  #cursor: Cursor | undefined;
  #sweptAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isFailing = false;
  #isClosed = false;

  constructor(
    store: Store,
    log: Log,
    { concurrentWaits, totalWaits }: { concurrentWaits: number; totalWaits: number },
  ) {
    this.#store = store;
    this.#log = log;
    this.#inboxes = new Waiters(
      (users) => readInboxes(store, users, Date.now()),
      emptyInbox,
      concurrentWaits,
    );
    this.#requests = new Waiters(
      (ids) => readRequests(store, ids, Date.now()),
      endedRequest,
      concurrentWaits,
    );
    this.#totalWaits = totalWaits;
  }

  get waiting(): number {
    return this.#waiting;
  }

  /** Resolves whether the user's pending set differs from the version `since`. */
  async waitForInbox(user: Key, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    if (waitMs > 0 && this.#isFull) throw new Problem('rate-limited', this.#limitMessage, retryAfterMs);
    return this.#wait(this.#inboxes, user, since, waitMs, signal);
  }

  /** Resolves whether the request has ended. A full instance does not wait, so a bank gets a status and no error. */
  async waitForEnd(id: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    if (!this.#isFull) return this.#wait(this.#requests, id, pendingVersion, waitMs, signal);
    this.#log({ level: 'warn', event: 'rate-limited', notificationId: id, error: this.#limitMessage });
    return false;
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

  get #isFull(): boolean {
    return this.#waiting >= this.#totalWaits;
  }

  get #limitMessage(): string {
    return `This instance holds ${this.#totalWaits} long polls, which is its limit. Poll instead.`;
  }

  #wait(waiters: Waiters, key: string, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    this.#schedule(0);
    this.#waiting += 1;
    return waiters.wait(key, since, Math.min(waitMs, longestWaitMs), signal).finally(() => {
      this.#waiting -= 1;
    });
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
