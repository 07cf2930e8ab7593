import { type SqlBool, sql } from 'kysely';
import type { EventDependencies } from '../requests/events.js';
import {
  type NotificationRow,
  notificationColumns,
  parseNotification,
} from '../requests/stored-notification.js';
import { requestQueue, selectRequests } from '../requests/table.js';
import { toStatusRecord } from '../requests/wire.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Database } from '../storage/database.js';
import type { Key } from '../storage/key.js';
import { LeasedQueue } from '../storage/leased-queue.js';
import type { CallbackSettings } from './options.js';
import { type Callback, postCallback } from './post-callback.js';
import { applyJitter } from './retry-times.js';

interface CallbackDependencies extends Runtime, EventDependencies {
  readonly database: Database;
  readonly settings: CallbackSettings | undefined;
}

/** One enterprise's callbacks on this instance. */
interface EnterpriseQueue {
  readonly enterprise: Key;
  inFlight: number;
  mayHaveMore: boolean;
  isClaiming: boolean;
}

const idleQueue = { inFlight: 0, mayHaveMore: true, isClaiming: false };

/** How many tries one enterprise may have in flight. It never drops to 0, so no enterprise waits for another. */
const concurrencyLimits = { normal: 64, whenBusy: 4, busyFromTotal: 512 };
/** How long past a try's timeout its lease holds. */
const leaseGraceMs = 2000;

type CallbackRow = NotificationRow & { callback_tries: number };

function toCallback(row: CallbackRow): Callback {
  const notification = parseNotification(row);
  const { callback_status: _, ...record } = toStatusRecord(notification);
  const { callback_url: url = '', enterprise_id: enterpriseId } = notification.request;
  return { id: row.id, url, enterpriseId, body: JSON.stringify(record), tries: row.callback_tries };
}

/** Sends each callback at least once. Any number of instances can run one. */
export class CallbackDispatcher {
  readonly #deps: CallbackDependencies;
  readonly #jobs: LeasedQueue<CallbackRow>;
  readonly #queues = new Map<Key, EnterpriseQueue>();
  #inFlight = 0;
  #isStopped = false;

  constructor(deps: CallbackDependencies) {
    this.#deps = deps;
    this.#jobs = new LeasedQueue(deps.database, {
      ...requestQueue,
      dueAt: 'callback_due_at',
      tries: 'callback_tries',
      columns: [...notificationColumns, 'callback_tries'],
    });
    deps.events.ended.subscribe(({ callbackTo }) => callbackTo && this.wake(callbackTo));
  }

  async sendDue(): Promise<void> {
    const { settings, database } = this.#deps;
    if (!settings) return;
    const due = selectRequests(database).select('enterprise_key').where('callback_due_at', '<=', Date.now());
    // The enterprises claim in turn, so that each sees how busy the instance is by then.
    for (const { enterprise_key } of await due.distinct().execute())
      await this.#jobs.track(this.#claim(enterprise_key));
  }

  /** Resolves once the callbacks that are due have had their try. */
  async drain(signal: AbortSignal): Promise<void> {
    if (this.#deps.settings)
      await this.#jobs.drain(
        () => sql<SqlBool>`true`,
        () => this.sendDue(),
        signal,
      );
  }

  /** Sends an enterprise's due callbacks now, rather than at the next tick. */
  wake(enterprise: Key): void {
    this.#deps.tasks.track('outbox-failed', this.#jobs.track(this.#claim(enterprise)));
  }

  /** Tries in flight finish; the rest stay in the database. */
  stop(): void {
    this.#isStopped = true;
  }

  async #claim(enterprise: Key): Promise<void> {
    const { settings, tasks } = this.#deps;
    if (!settings) return;
    const queue = this.#queues.get(enterprise) ?? { enterprise, ...idleQueue };
    this.#queues.set(enterprise, queue);
    queue.mayHaveMore = true;
    const { normal, whenBusy, busyFromTotal } = concurrencyLimits;
    const room = (this.#inFlight < busyFromTotal ? normal : whenBusy) - queue.inFlight;
    if (queue.isClaiming || this.#isStopped || room <= 0) return;
    Object.assign(queue, { isClaiming: true, mayHaveMore: false });
    try {
      const [now, isOwn] = [Date.now(), sql<SqlBool>`enterprise_key = ${enterprise}`];
      const rows = await this.#jobs.claim(isOwn, now, now + settings.timeoutMs + leaseGraceMs, room);
      if (rows.length >= room) queue.mayHaveMore = true;
      for (const row of rows)
        tasks.track('outbox-failed', this.#jobs.track(this.#deliver(queue, toCallback(row), settings)));
    } finally {
      queue.isClaiming = false;
      this.#continue(queue);
    }
  }

  #continue(queue: EnterpriseQueue): void {
    if (queue.mayHaveMore) this.wake(queue.enterprise);
    else if (queue.inFlight === 0 && !queue.isClaiming) this.#queues.delete(queue.enterprise);
  }

  async #deliver(queue: EnterpriseQueue, callback: Callback, settings: CallbackSettings): Promise<void> {
    const { hooks, log } = this.#deps;
    const { id, tries } = callback;
    const about = { notificationId: id, tries };
    queue.inFlight += 1;
    this.#inFlight += 1;
    try {
      const failure = await postCallback(hooks, settings, callback);
      if (!failure) {
        log({ level: 'info', event: 'callback-delivered', ...about });
        return await this.#jobs.finish(id, { callback_status: 'DELIVERED' });
      }
      const { error, retryAfterMs = 0 } = failure;
      const delay = settings.retryDelaysMs[tries - 1];
      if (delay === undefined) {
        log({ level: 'error', event: 'callback-abandoned', ...about, error });
        return await this.#jobs.fail(id, tries, null, { callback_status: 'FAILED' });
      }
      log({ level: 'warn', event: 'callback-failed', ...about, error });
      // The wait that the receiver asked for is a minimum, so its jitter is added and not subtracted.
      const asked = retryAfterMs + (retryAfterMs - applyJitter(retryAfterMs));
      await this.#jobs.fail(id, tries, Date.now() + Math.max(applyJitter(delay), asked));
    } finally {
      queue.inFlight -= 1;
      this.#inFlight -= 1;
      this.#continue(queue);
    }
  }
}
