import { setTimeout as sleep } from 'node:timers/promises';

type PollOptions = {
  readonly pauseMs: number;
  /** The pause doubles until it is this long. */
  readonly maxPauseMs?: number;
} & ({ readonly timeoutMs: number } | { readonly maxTries: number });

/** Calls `check` until it gives a truthy result. Resolves `undefined` when the time or the tries are used up. */
export async function poll<T>(
  options: PollOptions,
  check: () => Promise<T | false | undefined>,
): Promise<T | undefined> {
  const { maxPauseMs = options.pauseMs } = options;
  const startedAt = performance.now();
  for (let tries = 1, { pauseMs } = options; ; tries++, pauseMs = Math.min(2 * pauseMs, maxPauseMs)) {
    const result = await check();
    if (result) return result;
    const isOver =
      'maxTries' in options ? tries >= options.maxTries : performance.now() - startedAt > options.timeoutMs;
    if (isOver) return undefined;
    await sleep(pauseMs);
  }
}

/** Rejects unless `work` settles in time. The work itself goes on. */
export function withTimeout<T>(work: Promise<T>, timeoutMs: number, createError: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(createError()), timeoutMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
