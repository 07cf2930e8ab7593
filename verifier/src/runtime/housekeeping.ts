import type { Tasks } from './tasks.js';

/** Periodic background work. A chore that resolves `batchSize` has more to do, and is run again at once. */
export type Chore = (now: number, batchSize: number) => Promise<unknown>;

const tickMs = 1000;
const batchSize = 500;

/** Runs the chores in order, once a second. Returns the function that stops it. */
export function startHousekeeping(tasks: Tasks, chores: readonly Chore[]): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  async function tick(): Promise<void> {
    let hasMore = false;
    try {
      for (const chore of chores)
        if (!isStopped && (await chore(Date.now(), batchSize)) === batchSize) hasMore = true;
    } finally {
      schedule(hasMore ? 0 : tickMs);
    }
  }

  function schedule(delay: number): void {
    if (!isStopped) timer = setTimeout(() => tasks.track('housekeeping-failed', tick()), delay).unref();
  }

  schedule(0);
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
