import { toRecord } from '../engine.js';
import { describeErrorRedacted, type Log } from './log.js';
import { Problem } from './refusals.js';

export type Awaitable<T> = T | Promise<T>;

/** What every hook but the two `authenticate…` gets. */
export interface HookCall {
  /** Aborted when the verifier stops waiting, after `limits.hookTimeoutMs`. */
  readonly signal: AbortSignal;
}

/** What a hook gets when a device asks. */
export interface UserCall extends HookCall {
  /** The user that `authenticateUser` returned. */
  readonly userId: string;
  /** For its headers: the body has been read. */
  readonly request: Request;
}

/** Runs the host's code under a time limit. */
export class Hooks {
  readonly #log: Log;
  readonly timeoutMs: number;

  constructor(log: Log, timeoutMs: number) {
    this.#log = log;
    this.timeoutMs = timeoutMs;
  }

  /**
   * A throw or a timeout is logged, and becomes an `unavailable` problem. An exception may quote a secret, so its
   * message is withheld. Pass `describeError` for a hook that sees no secret.
   */
  async call<T>(
    hook: string,
    run: (signal: AbortSignal) => T | PromiseLike<T>,
    describeThrown = describeErrorRedacted,
  ): Promise<T> {
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let isLate = false;
    try {
      // Every request calls a hook, and most hooks need neither a signal nor a timer, both of which are costly.
      const result = run.length > 0 ? run(controller.signal) : (run as () => T | PromiseLike<T>)();
      if (typeof toRecord(result).then !== 'function') return result as T;
      return await new Promise<T>((resolve, reject) => {
        timer = setTimeout(() => {
          isLate = true;
          reject();
          controller.abort();
        }, this.timeoutMs);
        Promise.resolve(result).then(resolve, reject);
      });
    } catch (thrown) {
      const error = isLate ? `No result in ${this.timeoutMs} ms` : describeThrown(thrown);
      this.#log({ level: 'error', event: 'hook-failed', hook, error });
      throw new Problem('unavailable', `The server's ${hook} gave no result; its log says why.`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Reads an id that a hook returned. Only text counts, or `true` could become an id that all callers share. */
  readId(hook: string, id: unknown): string | undefined {
    if (typeof id === 'string') return id || undefined;
    const error = `Returned a ${typeof id}, and no string`;
    if (id) this.#log({ level: 'error', event: 'hook-failed', hook, error });
    return undefined;
  }
}
