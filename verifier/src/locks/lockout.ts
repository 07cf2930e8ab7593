import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller, Context } from '../runtime/context.js';
import type { Awaitable } from '../runtime/hook-types.js';
import { callHook } from '../runtime/hooks.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { ignoreUserErased } from '../storage/erasure-fence.js';
import type { Store } from '../storage/store.js';
import type { Counter } from './counts-table.js';

/**
 * These count what is begun, until one succeeds: a challenge, or a try at enrolling a face. Each may cost the operator
 * a vendor's fee. One is also spent on a cancel or a denied camera, so there are twice as many as selfie attempts.
 */
type Allowance = 'selfie-challenge' | 'face-enrolment';
type Method = 'password' | 'selfie' | 'enrolment' | Allowance;

const isAllowance = (method: Method) => method === 'selfie-challenge' || method === 'face-enrolment';

/** How long past its timeout a check may take to record its result. */
const graceMs = 5000;
const pollMs = 25;

/**
 * One user's count for one method. A check takes one of the remaining attempts before it runs, so parallel
 * guesses on any number of instances cannot exceed the limit; the rest wait for those results.
 */
export class Lockout {
  readonly #context: Context;
  readonly #user: Caller;
  readonly #method: Method;
  readonly #attempts: number;
  readonly #lockMs: number;

  constructor(context: Context, user: Caller, method: Method) {
    const { attempts, lockMs } = context.settings.lockouts[isAllowance(method) ? 'selfie' : method];
    this.#context = context;
    this.#user = user;
    this.#method = method;
    this.#attempts = isAllowance(method) ? 2 * attempts : attempts;
    this.#lockMs = lockMs;
  }

  async assertOpen(): Promise<Counter> {
    const counter = await this.#context.store.counts.read(this.#user.key, this.#method);
    if (counter.locked_until > Date.now()) throw this.#refusal(counter);
    return counter;
  }

  /** Takes an attempt, which `pass`, `fail` or `refund` must settle. One that is never settled is a failure. */
  async reserve(): Promise<void> {
    const { hookTimeoutMs } = this.#context.settings.limits;
    const hasRoom = ({ failures, pending }: Counter) => failures + pending < this.#attempts;
    const take = async (counter: Counter, now: number) => {
      if (counter.locked_until > now || !hasRoom(counter)) return false;
      counter.pending += 1;
      counter.pending_until = now + hookTimeoutMs + graceMs;
      return true;
    };
    for (let waited = 0; waited < hookTimeoutMs; waited += pollMs) {
      const seen = await this.assertOpen();
      const mayHaveRoom = hasRoom(seen) || seen.pending === 0 || seen.pending_until <= Date.now();
      if (mayHaveRoom && (await this.#change(take)).result) return;
      await sleep(pollMs);
    }
    throw new Problem('rate-limited', 'Other checks for this user are still running.', graceMs);
  }

  /** Clears the failures and runs `reward` in the same transaction, so that no lock can fall between the two. */
  async pass<T>(reward: (store: Store) => Promise<T>): Promise<T> {
    const { result, counter } = await this.#change(async (counter, now, store) => {
      if (counter.locked_until > now) return undefined;
      release(counter);
      counter.failures = 0;
      return { value: await reward(store) };
    });
    if (!result) throw this.#refusal(counter);
    return result.value;
  }

  async fail(): Promise<{ attemptsLeft: number; retryAfterMs?: number }> {
    const { counter } = await this.#change(async (counter) => {
      if (release(counter)) counter.failures += 1;
    });
    const retryAfterMs = counter.locked_until - Date.now();
    return retryAfterMs > 0
      ? { attemptsLeft: 0, retryAfterMs }
      : { attemptsLeft: this.#attempts - counter.failures };
  }

  /**
   * Asks the host about a guess, under an attempt that the caller must settle if this resolves. A throw is a
   * failure, since some directories throw on a wrong password. No result in time is none, but some directories
   * delay a wrong password, so the late result is still awaited and handed to `isLateFailure`.
   */
  async judge<T>(
    hook: string,
    call: (signal: AbortSignal) => Awaitable<T>,
    isLateFailure: (verdict: T) => Awaitable<boolean>,
  ): Promise<T> {
    await this.reserve();
    let running: { signal: AbortSignal; verdict: Promise<T> } | undefined;
    try {
      return await callHook(this.#context, hook, (signal) => {
        running = { signal, verdict: (async () => call(signal))() };
        return running.verdict;
      });
    } catch (problem) {
      if (running?.signal.aborted) {
        this.#countIfLateFailure(running.verdict, isLateFailure);
        await this.refund();
      } else await this.fail();
      throw problem;
    }
  }

  #countIfLateFailure<T>(verdict: Promise<T>, isLateFailure: (verdict: T) => Awaitable<boolean>): void {
    let isAbortFresh = true;
    setImmediate(() => {
      isAbortFresh = false;
    });
    const count = async (isFailure: Awaitable<boolean>) => {
      if (!(await isFailure)) return;
      await this.#change(async (counter, now) => {
        if (counter.locked_until <= now) counter.failures += 1;
      });
    };
    const settle = (isFailure: Awaitable<boolean>) =>
      this.#context.tasks.track('late-verdict-failed', count(isFailure).catch(ignoreUserErased));
    // A hook that obeys its signal throws because of the abort, which says nothing of the guess.
    verdict.then(
      (late) => settle(isLateFailure(late)),
      (error) => settle(!isAbortFresh && Object(error).name !== 'AbortError'),
    );
  }

  /** Takes an attempt for a call to a provider, and gives it back if the call fails. The caller settles it otherwise. */
  async reserveFor<T>(call: () => Promise<T>): Promise<T> {
    await this.reserve();
    try {
      return await call();
    } catch (problem) {
      await this.refund();
      throw problem;
    }
  }

  /** For a check that judged nothing. */
  async refund(): Promise<void> {
    await this.#change(async (counter) => release(counter));
  }

  #change<T>(
    change: (counter: Counter, now: number, store: Store) => Promise<T>,
  ): Promise<{ result: T; counter: Counter }> {
    return this.#context.store.transaction(async (store) => {
      const counter = await store.counts.hold(this.#user.key, this.#method);
      const now = Date.now();
      if (counter.pending_until <= now)
        Object.assign(counter, { failures: counter.failures + counter.pending, pending: 0 });
      await this.#lockIfDue(counter, now, store);
      const result = await change(counter, now, store);
      await this.#lockIfDue(counter, now, store);
      await store.counts.write(this.#user.key, this.#method, counter);
      return { result, counter };
    });
  }

  async #lockIfDue(counter: Counter, now: number, store: Store): Promise<void> {
    if (counter.failures < this.#attempts) return;
    const method = this.#method;
    Object.assign(counter, { failures: 0, pending: 0, locked_until: now + this.#lockMs });
    if (method === 'password' || method === 'selfie') await store.tickets.voidProofs(this.#user.key);
    this.#context.log({
      level: 'warn',
      event: 'locked',
      userId: this.#user.id,
      method,
      lockMs: this.#lockMs,
    });
  }

  #refusal({ locked_until }: Counter): Refusal {
    const retryAfterMs = Math.max(1, locked_until - Date.now());
    const message = `Too many tries without success; try again in ${Math.ceil(retryAfterMs / 1000)} s.`;
    const reason = this.#method === 'password' ? 'attempts-exhausted' : 'locked-out';
    // To the person, both locks on enrolment are the same.
    const detail = `${this.#method === 'face-enrolment' ? 'enrolment' : this.#method}-locked`;
    return new Refusal(reason, message, { detail, attemptsLeft: 0, retryAfterMs });
  }
}

/** False where the attempt took so long that it has been counted as a failure already. */
function release(counter: Counter): boolean {
  if (counter.pending === 0) return false;
  counter.pending -= 1;
  return true;
}
