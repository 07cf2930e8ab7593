import { type SqlBool, sql } from 'kysely';
import { displayText } from '../engine.js';
import type { CreatedRequest, EventDependencies } from '../requests/events.js';
import {
  type NotificationRow,
  notificationColumns,
  parseNotification,
} from '../requests/stored-notification.js';
import { isActive, requestQueue } from '../requests/table.js';
import { describeError } from '../runtime/log.js';
import { minute, second } from '../runtime/option-fields.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Database } from '../storage/database.js';
import { ignoreUserErased } from '../storage/erasure-fence.js';
import { toKey } from '../storage/key.js';
import { LeasedQueue } from '../storage/leased-queue.js';
import { Store } from '../storage/store.js';
import { admitPush, mutePushes, resetPushCount } from './floods.js';
import type { DeliverySettings } from './options.js';
import { applyJitter } from './retry-times.js';

interface PushDependencies extends Runtime, EventDependencies, Pick<DeliverySettings, 'sendPush' | 'floods'> {
  readonly database: Database;
}

/** One try at telling a user of a request. */
interface Push {
  readonly request: CreatedRequest;
  /** How many tries came before. */
  readonly retries: number;
  /** An erasure since then stops this try. */
  readonly claimedAt: number;
}

/** Each tick extends a lease, so after a crash a push waits no longer than this. */
export const pushLeaseMs = 5 * second;
const maxRetriesInFlight = 256;
/** A claim reads whole requests, which can be large. */
const claimBatch = 32;
const otherStatuses = ['PARTIALLY_NOTIFIED', 'FAILED_TO_NOTIFY', 'NONE'] as const;

const isPendingAt = (now: number) => sql<SqlBool>`${isActive} and expires_at > ${now}`;

type PushRow = NotificationRow & { push_user: string | null; push_tries: number };

function toPush(row: PushRow, claimedAt: number): Push {
  const { notification_msg, enterprise_id: enterpriseId } = parseNotification(row).request;
  const about = { userId: JSON.parse(row.push_user ?? '""'), enterpriseId, notificationId: row.id };
  return {
    request: { ...notification_msg, ...about, expiresAt: row.expires_at },
    retries: row.push_tries,
    claimedAt,
  };
}

/** Calls `sendPush` until it succeeds or the request ends. Any number of instances can run one. */
export class PushDispatcher {
  readonly #deps: PushDependencies;
  readonly #jobs: LeasedQueue<PushRow>;
  readonly #inFlight = new Set<string>();
  #retriesInFlight = 0;

  constructor(deps: PushDependencies) {
    const { database, events, log, floods } = deps;
    this.#deps = deps;
    this.#jobs = new LeasedQueue(database, {
      ...requestQueue,
      dueAt: 'push_due_at',
      tries: 'push_tries',
      columns: [...notificationColumns, 'push_user', 'push_tries'],
    });
    events.reporting.subscribe(({ transaction, recipient, now }) =>
      mutePushes(transaction, recipient, now + floods.muteMs),
    );
    if (!deps.sendPush) return;
    events.created.subscribe(({ request, createdAt }) =>
      this.#send({ request, retries: 0, claimedAt: createdAt }),
    );
    // The count is reset before the callback goes, because the enterprise may ask again the moment that it hears.
    events.answered.subscribe(({ store, recipient }) =>
      resetPushCount(store, recipient).catch((error) =>
        log({ level: 'error', event: 'push-failed', error: describeError(error) }),
      ),
    );
  }

  async retryDue(): Promise<void> {
    if (this.#deps.sendPush) await this.#jobs.track(this.#claimDue());
  }

  /** Resolves once the pushes that are due have had their try. */
  async drain(signal: AbortSignal): Promise<void> {
    if (!this.#deps.sendPush) return;
    // The clock is read for each query, or a request that expires meanwhile would stay due and never be claimed.
    await this.#jobs.drain(
      () => isPendingAt(Date.now()),
      () => this.retryDue(),
      signal,
    );
  }

  async #claimDue(): Promise<void> {
    const now = Date.now();
    if (this.#inFlight.size > 0) await this.#jobs.extend([...this.#inFlight], now + pushLeaseMs);
    const isPending = isPendingAt(now);
    for (let room = maxRetriesInFlight - this.#retriesInFlight; room > 0; room -= claimBatch) {
      if (!(await this.#jobs.hasDue(isPending, now))) return;
      const leasedUntil = Date.now() + pushLeaseMs;
      const rows = await this.#jobs.claim(isPending, now, leasedUntil, Math.min(room, claimBatch));
      for (const row of rows) this.#send(toPush(row, now));
      if (rows.length < claimBatch) return;
    }
  }

  #send(push: Push): void {
    if (!this.#inFlight.has(push.request.notificationId))
      this.#deps.tasks.track('push-failed', this.#jobs.track(this.#try(push)));
  }

  async #try(push: Push): Promise<void> {
    const { request, retries } = push;
    const id = request.notificationId;
    const weight = Math.min(retries, 1);
    this.#inFlight.add(id);
    this.#retriesInFlight += weight;
    try {
      const isAdmitted = await this.#admit(push).catch(ignoreUserErased);
      const status = isAdmitted ? await this.#callHook(request) : undefined;
      const changes = status && { delivery_status: status };
      if (status !== 'FAILED_TO_NOTIFY') return await this.#jobs.finish(id, { ...changes, push_user: null });
      const delay = applyJitter(Math.min(second * 2 ** retries, 5 * minute));
      await this.#jobs.fail(id, retries, Date.now() + delay, changes);
    } finally {
      this.#inFlight.delete(id);
      this.#retriesInFlight -= weight;
    }
  }

  async #admit({ request: { userId, enterpriseId, notificationId }, claimedAt }: Push): Promise<boolean> {
    const { database, floods, log } = this.#deps;
    const recipient = { user_key: toKey(userId), enterprise_key: toKey(enterpriseId) };
    const store = Store.forWorkSince(database, claimedAt);
    const reason = await store.transaction((transaction) =>
      admitPush(transaction, recipient, notificationId, floods),
    );
    if (reason) log({ level: 'info', event: 'push-withheld', reason, notificationId, userId, enterpriseId });
    return reason === undefined;
  }

  async #callHook(request: CreatedRequest): Promise<PushRow['delivery_status']> {
    const { hooks, sendPush } = this.#deps;
    const tray = { subject: displayText(request.subject), message: displayText(request.message) };
    const result = await hooks
      .call('sendPush', (signal) => sendPush?.({ ...request, ...tray, signal }))
      .catch(() => 'FAILED_TO_NOTIFY');
    return otherStatuses.find((known) => known === result) ?? 'NOTIFIED';
  }
}
