import { displayText } from '../engine.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { minute, second } from '../runtime/option-fields.js';
import { ignoreUserErased } from '../storage/erasure-fence.js';
import { keyOf } from '../storage/key.js';
import type { Push } from './push-queue.js';
import { jittered } from './retry-times.js';

/** How long a claim holds. Each tick extends it, so after a crash a push waits no longer than this. */
export const pushClaimMs = 5 * second;
const mostRetriesInFlight = 256;
/** A claim reads whole requests, which can be large. */
const claimBatch = 32;
const otherStatuses = ['PARTIALLY_NOTIFIED', 'FAILED_TO_NOTIFY', 'NONE'] as const;

/** Calls `sendPush` until it succeeds or the request ends. Any number of instances can run one. */
export class PushDispatcher {
  readonly #context: Context;
  readonly #inFlight = new Set<string>();
  #retriesInFlight = 0;

  constructor(context: Context) {
    this.#context = context;
  }

  /** For a push that this instance has claimed. */
  send(push: Push): void {
    if (!this.#inFlight.has(push.notificationId)) this.#context.tasks.track('push-failed', this.#try(push));
  }

  async retryDue(): Promise<void> {
    const { settings, store } = this.#context;
    if (!settings.sendPush) return;
    const now = Date.now();
    if (this.#inFlight.size > 0) await store.pushes.extend([...this.#inFlight], now + pushClaimMs);
    for (let room = mostRetriesInFlight - this.#retriesInFlight; room > 0; room -= claimBatch) {
      const claimed = await store.pushes.claim(now, Date.now() + pushClaimMs, Math.min(room, claimBatch));
      for (const push of claimed) this.send(push);
      if (claimed.length < claimBatch) return;
    }
  }

  async #try(push: Push): Promise<void> {
    const { store } = this.#context;
    const weight = Math.min(push.retries, 1);
    this.#inFlight.add(push.notificationId);
    this.#retriesInFlight += weight;
    try {
      const isAdmitted = await this.#isAdmitted(push).catch(ignoreUserErased);
      const status = isAdmitted ? await this.#call(push) : undefined;
      const delay = jittered(Math.min(second * 2 ** push.retries, 5 * minute));
      await store.pushes.settle(push, status, status === 'FAILED_TO_NOTIFY' ? Date.now() + delay : undefined);
    } finally {
      this.#inFlight.delete(push.notificationId);
      this.#retriesInFlight -= weight;
    }
  }

  async #isAdmitted({ userId, enterpriseId, notificationId, claimedAt }: Push): Promise<boolean> {
    const { settings, store, log } = this.#context;
    const pair = { user_key: keyOf(userId), enterprise_key: keyOf(enterpriseId) };
    const reason = await store
      .forWorkSince(claimedAt)
      .transaction(({ floods }) => floods.admit(pair, notificationId, Date.now(), settings.floods));
    if (reason) log({ level: 'info', event: 'push-withheld', reason, notificationId, userId, enterpriseId });
    return reason === undefined;
  }

  async #call({ retries: _retries, claimedAt: _claimedAt, ...push }: Push) {
    const { sendPush } = this.#context.settings;
    const tray = { subject: displayText(push.subject), message: displayText(push.message) };
    const result = await callHook(this.#context, 'sendPush', (signal) =>
      sendPush?.({ ...push, ...tray, signal }),
    ).catch(() => 'FAILED_TO_NOTIFY');
    return otherStatuses.find((known) => known === result) ?? 'NOTIFIED';
  }
}
