import * as z from 'zod';
import { deviceGet } from '../http/device-routes.js';
import { waitMsField } from '../http/fields.js';
import { type Route, reply } from '../http/route.js';
import type { EventDependencies } from '../requests/events.js';
import { emptyInbox, readInboxes } from '../requests/inbox-version.js';
import { describeError, type Log } from '../runtime/log.js';
import { Problem } from '../runtime/refusals.js';
import type { Database } from '../storage/database.js';
import type { Key } from '../storage/key.js';
import { type Cursor, endedRequest, pendingVersion, readChanges, readRequests } from './changes.js';
import { retryWaitAfterMs, Waiters } from './waiters.js';

/** Below the 30 s after which proxies commonly drop a silent request. */
const maxWaitMs = 25_000;
const pollMs = 100;
const pollAfterFailureMs = 1000;
/** All topics are read this often, for the changes that leave no mark: an erasure, or an older instance's writes. */
const fullReadMs = 5000;

type WaitLimits = Readonly<Record<'concurrentWaits' | 'totalWaits', number>>;

/** Long polls. While anybody waits, one query at a time follows the other instances, however many wait. */
export class Live {
  readonly #database: Database;
  readonly #log: Log;
  readonly #inboxes: Waiters;
  readonly #requests: Waiters;
  readonly #totalWaits: number;
  #cursor: Cursor | undefined;
  #lastFullReadAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isFailing = false;
  #isClosed = false;

  constructor(database: Database, { log, events }: EventDependencies, limits: WaitLimits) {
    const { concurrentWaits, totalWaits } = limits;
    this.#database = database;
    this.#log = log;
    const readInboxStates = (users: readonly string[]) => readInboxes(database, users, Date.now());
    const readRequestStates = (ids: readonly string[]) => readRequests(database, ids, Date.now());
    this.#inboxes = new Waiters(readInboxStates, emptyInbox, concurrentWaits);
    this.#requests = new Waiters(readRequestStates, endedRequest, concurrentWaits);
    this.#totalWaits = totalWaits;
    events.created.subscribe(({ user }) => this.changed(user));
    events.ended.subscribe(({ user, id }) => this.changed(user, [id]));
  }

  get waiting(): number {
    return this.#inboxes.callers + this.#requests.callers;
  }

  /** Resolves whether the user's pending set differs from the version `since`. A full instance throws at once. */
  waitForInbox(user: Key, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    if (waitMs > 0 && this.#isFull) throw new Problem('rate-limited', this.#limitMessage, retryWaitAfterMs);
    return this.#wait(this.#inboxes, user, since, waitMs, signal);
  }

  /** Resolves whether the request has ended. A full instance does not wait, so a bank gets a status and no error. */
  async waitForEnd(id: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    if (!this.#isFull) return this.#wait(this.#requests, id, pendingVersion, waitMs, signal);
    this.#log({ level: 'warn', event: 'rate-limited', notificationId: id, error: this.#limitMessage });
    return false;
  }

  /** Wakes the waiters for a change that this instance committed, without waiting for the next poll. */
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
    return this.waiting >= this.#totalWaits;
  }

  get #limitMessage(): string {
    return `This instance holds ${this.#totalWaits} long polls, which is its limit. Poll instead.`;
  }

  #wait(waiters: Waiters, key: string, since: string, waitMs: number, signal: AbortSignal): Promise<boolean> {
    this.#schedule(0);
    return waiters.wait(key, since, Math.min(waitMs, maxWaitMs), signal);
  }

  #schedule(delay: number): void {
    if (!this.#isClosed) this.#timer ??= setTimeout(() => this.#poll(), delay).unref();
  }

  async #poll(): Promise<void> {
    const all = [this.#inboxes, this.#requests];
    try {
      const { cursor, changed } = await readChanges(this.#database, this.#cursor);
      if (this.#isClosed) return;
      this.#cursor = cursor;
      this.#isFailing = false;
      if (changed && performance.now() < this.#lastFullReadAt + fullReadMs) {
        for (const { user_key, id } of changed) this.changed(user_key, [id]);
      } else {
        this.#lastFullReadAt = performance.now();
        for (const waiters of all) waiters.recheck();
      }
    } catch (error) {
      if (this.#isClosed) return;
      if (!this.#isFailing)
        this.#log({ level: 'warn', event: 'changes-unread', error: describeError(error) });
      this.#isFailing = true;
      for (const waiters of all) waiters.invalidateAll();
    }
    for (const waiters of all) waiters.sweep();
    this.#timer = undefined;
    if (all.every(({ isEmpty }) => isEmpty)) this.#cursor = undefined;
    else this.#schedule(this.#isFailing ? pollAfterFailureMs : pollMs);
  }
}

const since = z
  .string()
  .max(100)
  .optional()
  .describe("A list's version. Without one, the reply is at once that they changed.");
const toReply = (changed: boolean) => ({ changed });

export const createChangesRoute = (live: Live): Route =>
  deviceGet('/device/changes', {
    operationId: 'waitForChange',
    summary: 'Wait until the pending notifications change',
    input: z.object({ since, waitMs: waitMsField }),
    reply: reply('As soon as they differ, or at the end of the wait.', { changed: z.boolean() }),
    handle: ({ caller }, { since = '', waitMs = 0 }) =>
      live.waitForInbox(caller.key, since, waitMs, caller.request.signal).then(toReply),
  });
