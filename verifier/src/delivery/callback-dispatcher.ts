import type { Context } from '../runtime/context.js';
import type { Key } from '../storage/key.js';
import type { Claim } from './outbox.js';
import { type Callbacks, postCallback } from './post-callback.js';
import { jittered } from './retry-times.js';

/** One enterprise's callbacks on this instance. */
interface Lane {
  readonly enterprise: Key;
  inFlight: number;
  isWanted: boolean;
  isClaiming: boolean;
}

const laneWidth = 64;
/** With this many in flight in all, lanes narrow. They never close, so no enterprise waits for another. */
const crowd = { inFlight: 512, laneWidth: 4 };
/** How long past a try's timeout its claim holds. */
const claimGraceMs = 2000;

/** Sends the callbacks in the outbox, each at least once. Any number of instances can run one. */
export class CallbackDispatcher {
  readonly #context: Context;
  readonly #lanes = new Map<Key, Lane>();
  #inFlight = 0;
  #isStopped = false;

  constructor(context: Context) {
    this.#context = context;
  }

  async sendDue(): Promise<void> {
    const { settings, store } = this.#context;
    if (!settings.callbacks) return;
    // In turn, so that each lane sees how crowded it is by now.
    for (const enterprise of await store.outbox.enterprisesDue(Date.now())) await this.#claim(enterprise);
  }

  wake(enterprise: Key): void {
    this.#context.tasks.track('outbox-failed', this.#claim(enterprise));
  }

  /** Tries in flight finish; the rest stay in the database. */
  stop(): void {
    this.#isStopped = true;
  }

  #roomIn({ inFlight }: Lane): number {
    return (this.#inFlight < crowd.inFlight ? laneWidth : crowd.laneWidth) - inFlight;
  }

  async #claim(enterprise: Key): Promise<void> {
    const { settings, store, tasks } = this.#context;
    const { callbacks } = settings;
    if (!callbacks) return;
    const lane = this.#lanes.get(enterprise) ?? {
      enterprise,
      inFlight: 0,
      isWanted: true,
      isClaiming: false,
    };
    this.#lanes.set(enterprise, lane);
    lane.isWanted = true;
    if (lane.isClaiming || this.#isStopped || this.#roomIn(lane) <= 0) return;
    Object.assign(lane, { isClaiming: true, isWanted: false });
    try {
      const [now, room] = [Date.now(), this.#roomIn(lane)];
      const claims = await store.outbox.claim(
        enterprise,
        now,
        now + callbacks.timeoutMs + claimGraceMs,
        room,
      );
      if (claims.length >= room) lane.isWanted = true;
      for (const claim of claims) tasks.track('outbox-failed', this.#deliver(lane, claim, callbacks));
    } finally {
      lane.isClaiming = false;
      this.#goOn(lane);
    }
  }

  #goOn(lane: Lane): void {
    if (lane.isWanted) this.wake(lane.enterprise);
    else if (lane.inFlight === 0 && !lane.isClaiming) this.#lanes.delete(lane.enterprise);
  }

  async #deliver(lane: Lane, claim: Claim, callbacks: Callbacks): Promise<void> {
    const { store, log } = this.#context;
    const about = { notificationId: claim.id, tries: claim.tries };
    lane.inFlight += 1;
    this.#inFlight += 1;
    try {
      const failure = await postCallback(this.#context, claim, callbacks);
      if (!failure) {
        log({ level: 'info', event: 'callback-delivered', ...about });
        return await store.outbox.delivered(claim);
      }
      const { error, retryAfterMs = 0 } = failure;
      const delay = callbacks.retryDelaysMs[claim.tries - 1];
      if (delay === undefined) {
        log({ level: 'error', event: 'callback-abandoned', ...about, error });
        return await store.outbox.failed(claim, undefined);
      }
      log({ level: 'warn', event: 'callback-failed', ...about, error });
      // The receiver's wait is a least, so its jitter is added.
      const asked = retryAfterMs + (retryAfterMs - jittered(retryAfterMs));
      await store.outbox.failed(claim, Date.now() + Math.max(jittered(delay), asked));
    } finally {
      lane.inFlight -= 1;
      this.#inFlight -= 1;
      this.#goOn(lane);
    }
  }
}
