import { toRecord } from '../engine.js';
import type { Call, User } from '../http/route.js';
import type { Awaitable } from '../runtime/hooks.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import { poll } from '../runtime/waiting.js';
import { ignoreUserErased } from '../storage/erasure-fence.js';
import type { Store } from '../storage/store.js';
import { type Counter, clearCounters, lockCounter, readCounter, writeCounter } from './counters.js';

/** The kind of ticket that holds a proof. It is named here because a lock voids a user's unused proofs. */
export const proofPurpose = 'proof';

/** How many failures in a row lock a method for a user, and for how long. */
export interface LockoutOptions {
  /** How many failures in a row set the lock. */
  readonly attempts?: number | undefined;
  /** How long the lock lasts. Default 15 minutes. */
  readonly lockMs?: number | undefined;
}

export type LockLimits = Readonly<Record<keyof LockoutOptions, number>>;

interface LockRule extends LockLimits {
  /** The counter's stored name. */
  readonly method: string;
  /** What a locked user is told. Default: `locked-out`, with the detail `<method>-locked`. */
  readonly reason?: Refusal['reason'];
  readonly detail?: string;
  readonly voidsProofs?: boolean;
}

/** What a refusal says of the attempts after a failure. `retryAfterMs` is set where that failure locked the method. */
interface AttemptCount {
  readonly attemptsLeft: number;
  readonly retryAfterMs?: number;
}

/** How long past its timeout a check may take to record its result. */
const graceMs = 5000;
const pauseMs = 25;

/**
 * Counts the attempts at one method, for each user. A check takes one of the remaining attempts before it runs, so
 * parallel guesses on any number of instances cannot exceed the limit; the rest wait for those results.
 */
export class Lockout {
  readonly #runtime: Runtime;
  readonly rule: LockRule;

  constructor(runtime: Runtime, rule: LockRule) {
    this.#runtime = runtime;
    this.rule = rule;
  }

  async assertUnlocked({ store, caller }: Call): Promise<Counter> {
    const counter = await readCounter(store, caller.key, this.rule.method);
    if (counter.locked_until > Date.now()) throw this.#toRefusal(counter);
    return counter;
  }

  /**
   * Takes an attempt for a call to a provider, and gives it back if that call throws. Otherwise `pass`, `fail` or
   * `refund` must settle it. An attempt that is never settled becomes a failure.
   */
  async reserveFor<T>(call: Call, work: () => Promise<T>): Promise<T> {
    await this.#reserve(call);
    try {
      return await work();
    } catch (problem) {
      await this.refund(call);
      throw problem;
    }
  }

  /**
   * Reserves an attempt and asks the host about a guess. If it resolves, call `pass`, `fail` or `refund`. A throw is a
   * failure, since some directories throw on a wrong password. A timeout is not, but some directories delay a wrong
   * password, so the late result is still awaited and handed to `isLateFailure`.
   */
  async judge<T>(
    call: Call,
    hook: string,
    ask: (signal: AbortSignal) => Awaitable<T>,
    isLateFailure: (verdict: T) => Awaitable<boolean>,
  ): Promise<T> {
    await this.#reserve(call);
    let running: { signal: AbortSignal; verdict: Promise<T> } | undefined;
    try {
      return await this.#runtime.hooks.call(hook, (signal) => {
        running = { signal, verdict: (async () => ask(signal))() };
        return running.verdict;
      });
    } catch (problem) {
      if (running?.signal.aborted) {
        this.#countIfLateFailure(call, running.verdict, isLateFailure);
        await this.refund(call);
      } else await this.fail(call);
      throw problem;
    }
  }

  /** Clears the failures and runs `onPass` in the same transaction, so that no lock can fall between the two. */
  async pass<T>(call: Call, onPass: (transaction: Store) => Promise<T>): Promise<T> {
    const { result, counter } = await this.#change(call, async (counter, now, transaction) => {
      if (counter.locked_until > now) return undefined;
      release(counter);
      counter.failures = 0;
      return { value: await onPass(transaction) };
    });
    if (!result) throw this.#toRefusal(counter);
    return result.value;
  }

  async fail(call: Call): Promise<AttemptCount> {
    const { counter } = await this.#change(call, async (counter) => {
      if (release(counter)) counter.failures += 1;
    });
    const retryAfterMs = counter.locked_until - Date.now();
    return retryAfterMs > 0
      ? { attemptsLeft: 0, retryAfterMs }
      : { attemptsLeft: this.rule.attempts - counter.failures };
  }

  /** Gives back the attempt of a check that judged nothing. */
  async refund(call: Call): Promise<void> {
    await this.#change(call, async (counter) => release(counter));
  }

  /** Counts a failure in advance, for work that the device may never finish. */
  async spend(call: Call): Promise<AttemptCount> {
    await this.#reserve(call);
    return this.fail(call);
  }

  /** Takes back a failure that `spend` counted. `didLock` says that it was the one which set the lock. */
  async unspend({ store, caller }: Call, didLock: boolean): Promise<void> {
    const { method, attempts } = this.rule;
    await store.transaction(async (transaction) => {
      const counter = await lockCounter(transaction, caller.key, method);
      const before =
        didLock && counter.locked_until > Date.now()
          ? { failures: attempts - 1, locked_until: 0 }
          : { failures: Math.max(0, counter.failures - 1) };
      await writeCounter(transaction, caller.key, method, { ...counter, ...before });
    });
  }

  clear({ store, caller }: Call): Promise<void> {
    return clearCounters(store, caller.key, this.rule.method);
  }

  async #reserve(call: Call): Promise<void> {
    const { timeoutMs } = this.#runtime.hooks;
    const hasRoom = ({ failures, pending }: Counter) => failures + pending < this.rule.attempts;
    const take = async (counter: Counter, now: number) => {
      if (counter.locked_until > now || !hasRoom(counter)) return false;
      counter.pending += 1;
      counter.pending_until = now + timeoutMs + graceMs;
      return true;
    };
    const isReserved = await poll({ pauseMs, maxTries: timeoutMs / pauseMs }, async () => {
      const seen = await this.assertUnlocked(call);
      const mayHaveRoom = hasRoom(seen) || seen.pending === 0 || seen.pending_until <= Date.now();
      return mayHaveRoom && (await this.#change(call, take)).result;
    });
    if (!isReserved)
      throw new Problem('rate-limited', 'Other checks for this user are still running.', graceMs);
  }

  #countIfLateFailure<T>(call: Call, verdict: Promise<T>, isLateFailure: (verdict: T) => Awaitable<boolean>) {
    let isAbortFresh = true;
    setImmediate(() => {
      isAbortFresh = false;
    });
    const count = async (isFailure: Awaitable<boolean>) => {
      if (!(await isFailure)) return;
      await this.#change(call, async (counter, now) => {
        if (counter.locked_until <= now) counter.failures += 1;
      });
    };
    const settle = (isFailure: Awaitable<boolean>) =>
      this.#runtime.tasks.track('late-verdict-failed', count(isFailure).catch(ignoreUserErased));
    // A hook that obeys its signal throws because of the abort, which says nothing of the guess.
    verdict.then(
      (late) => settle(isLateFailure(late)),
      (error) => settle(!isAbortFresh && toRecord(error).name !== 'AbortError'),
    );
  }

  #change<T>(
    { store, caller }: Call,
    change: (counter: Counter, now: number, transaction: Store) => Promise<T>,
  ) {
    return store.transaction(async (transaction) => {
      const counter = await lockCounter(transaction, caller.key, this.rule.method);
      const now = Date.now();
      if (counter.pending_until <= now)
        Object.assign(counter, { failures: counter.failures + counter.pending, pending: 0 });
      await this.#lockIfDue(transaction, caller, counter, now);
      const result = await change(counter, now, transaction);
      await this.#lockIfDue(transaction, caller, counter, now);
      await writeCounter(transaction, caller.key, this.rule.method, counter);
      return { result, counter };
    });
  }

  async #lockIfDue(transaction: Store, user: User, counter: Counter, now: number): Promise<void> {
    const { method, attempts, lockMs, voidsProofs } = this.rule;
    if (counter.failures < attempts) return;
    Object.assign(counter, { failures: 0, pending: 0, locked_until: now + lockMs });
    if (voidsProofs) await transaction.tickets.discard(proofPurpose, user.key);
    this.#runtime.log({ level: 'warn', event: 'locked', userId: user.id, method, lockMs });
  }

  #toRefusal({ locked_until }: Counter): Refusal {
    const { method, reason = 'locked-out', detail = `${method}-locked` } = this.rule;
    const retryAfterMs = Math.max(1, locked_until - Date.now());
    const message = `Too many tries without success; try again in ${Math.ceil(retryAfterMs / 1000)} s.`;
    return new Refusal(reason, message, { detail, attemptsLeft: 0, retryAfterMs });
  }
}

/** Returns false where the attempt took so long that it has been counted as a failure already. */
function release(counter: Counter): boolean {
  if (counter.pending === 0) return false;
  counter.pending -= 1;
  return true;
}
