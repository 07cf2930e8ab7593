import { Webhook } from 'standardwebhooks';
import type { Settings } from '../options.js';
import { statusRecordOf } from '../requests/wire.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { objectionTo } from './destination.js';
import { isWebhookSecret } from './options.js';
import type { Claim } from './outbox.js';

type Callbacks = NonNullable<Settings['callbacks']>;

const mostInFlight = 64;
/** How long past a try's timeout its claim holds. */
const claimGraceMs = 2000;

/** Sends the callbacks in the outbox, each at least once. Any number of instances can run one. */
export class CallbackDispatcher {
  readonly #context: Context;
  #inFlight = 0;
  #isWanted = false;
  #isClaiming = false;
  #isStopped = false;

  constructor(context: Context) {
    this.#context = context;
  }

  wake(): void {
    const { settings, tasks } = this.#context;
    this.#isWanted = true;
    if (settings.callbacks && !this.#isClaiming)
      tasks.track('outbox-failed', this.#claim(settings.callbacks));
  }

  /** Tries in flight finish; the rest stay in the database. */
  stop(): void {
    this.#isStopped = true;
  }

  async #claim(callbacks: Callbacks): Promise<void> {
    const { store, tasks } = this.#context;
    this.#isClaiming = true;
    try {
      while (this.#isWanted && !this.#isStopped && this.#inFlight < mostInFlight) {
        this.#isWanted = false;
        const [now, room] = [Date.now(), mostInFlight - this.#inFlight];
        const claims = await store.outbox.claim(now, now + callbacks.timeoutMs + claimGraceMs, room);
        if (claims.length >= room) this.#isWanted = true;
        for (const claim of claims) tasks.track('outbox-failed', this.#deliver(claim, callbacks));
      }
    } finally {
      this.#isClaiming = false;
    }
  }

  async #deliver(claim: Claim, callbacks: Callbacks): Promise<void> {
    const { store, log } = this.#context;
    const about = { notificationId: claim.id, tries: claim.callback_tries };
    this.#inFlight += 1;
    try {
      const error = await this.#post(claim, callbacks).catch(causeOf);
      if (error === undefined) {
        log({ level: 'info', event: 'callback-delivered', ...about });
        return await store.outbox.delivered(claim);
      }
      const delay = callbacks.retryDelaysMs[claim.callback_tries - 1];
      if (delay === undefined) log({ level: 'error', event: 'callback-abandoned', ...about, error });
      else log({ level: 'warn', event: 'callback-failed', ...about, error });
      await store.outbox.failed(claim, delay === undefined ? undefined : Date.now() + delay);
    } finally {
      this.#inFlight -= 1;
      if (this.#isWanted) this.wake();
    }
  }

  /** Resolves what went wrong, if anything. */
  async #post(claim: Claim, { secret, timeoutMs }: Callbacks): Promise<string | undefined> {
    const { callback_url: url = '', enterprise_id: enterpriseId } = claim.request;
    // The list may have shrunk since the request was taken.
    const objection = objectionTo(url, enterpriseId, this.#context.settings);
    if (objection) return objection;

    const signal = AbortSignal.timeout(timeoutMs);
    const key =
      typeof secret === 'string'
        ? secret
        : await callHook(this.#context, 'callbacks.secret', () => secret(enterpriseId));
    if (!isWebhookSecret(key)) return 'callbacks.secret gave no "whsec_" secret of 24 bytes or more';
    const { callback_status: _, ...record } = statusRecordOf(claim);
    const [body, sentAt] = [JSON.stringify(record), new Date()];
    const response = await fetch(url, {
      method: 'POST',
      redirect: 'manual',
      signal,
      body,
      headers: {
        'content-type': 'application/json',
        // A notification ends once, so its id is the same on every try and on no other message.
        'webhook-id': claim.id,
        'webhook-timestamp': String(Math.floor(sentAt.getTime() / 1000)),
        'webhook-signature': new Webhook(key).sign(claim.id, sentAt, body),
      },
    });
    await response.body?.cancel().catch(() => {});
    return response.ok ? undefined : `HTTP ${response.status}`;
  }
}

/** A code rather than the message, which may quote a URL with a token in it. */
function causeOf(error: unknown): string {
  const { cause, code, name } = Object(error);
  return [cause?.code, code, name].find((part) => typeof part === 'string') ?? 'Error';
}
