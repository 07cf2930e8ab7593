import type { Tasks } from './tasks.js';

/**
 * Periodic background work. A chore that resolves `batchSize` has more to do, and is run again at once.
 * `signal` aborts when the verifier closes.
 */
export type Chore = (now: number, batchSize: number, signal: AbortSignal) => Promise<unknown>;

/** Chores that run side by side, once those of the stage before have ended. */
export type Stage = readonly Chore[];

interface Housekeeping {
  /** Runs each chore until it has no more to do. A failure stops no other chore, and the first is thrown at the end. */
  runToEnd(stages: readonly Stage[]): Promise<void>;
  stop(): void;
}

const tickMs = 1000;
const batchSize = 500;

/** Runs the chores in order, once a second. */
export function startHousekeeping(tasks: Tasks, chores: readonly Chore[]): Housekeeping {
  const stopping = new AbortController();
  const { signal } = stopping;
  let timer: NodeJS.Timeout | undefined;
  let lastTick: Promise<void> | undefined;

  const runBatch = async (chore: Chore) =>
    !signal.aborted && (await chore(Date.now(), batchSize, signal)) === batchSize;

  async function tick(): Promise<void> {
    let hasMore = false;
    try {
      for (const chore of chores) if (await runBatch(chore)) hasMore = true;
    } finally {
      schedule(hasMore ? 0 : tickMs);
    }
  }

  function schedule(delay: number): void {
    if (signal.aborted) return;
    timer = setTimeout(() => {
      lastTick = tick();
      tasks.track('housekeeping-failed', lastTick);
    }, delay).unref();
  }

  async function runAllBatches(chore: Chore): Promise<void> {
    while (await runBatch(chore));
  }

  schedule(0);
  return {
    async runToEnd(stages) {
      const results: PromiseSettledResult<void>[] = [];
      for (const stage of stages) {
        results.push(...(await Promise.allSettled(stage.map(runAllBatches))));
        // A chore skips the rows that a tick has locked, so the stage is not done before that tick is.
        await lastTick?.catch(() => {});
      }
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    },
    stop() {
      stopping.abort();
      clearTimeout(timer);
    },
  };
}
