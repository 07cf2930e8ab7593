import type { Context } from './context.js';

/** Work that nobody asks for. One that resolves a whole `batch` has more to do. */
export type Chore = (now: number, batch: number) => Promise<unknown>;

const tickMs = 1000;
const batch = 500;

/** Runs the chores in order, once a second. Returns the function that stops it. */
export function startHousekeeping({ tasks }: Context, chores: readonly Chore[]): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  async function tick(): Promise<void> {
    let hasMore = false;
    try {
      for (const chore of chores)
        if (!isStopped && (await chore(Date.now(), batch)) === batch) hasMore = true;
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
