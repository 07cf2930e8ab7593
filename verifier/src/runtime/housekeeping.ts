import type { Context } from './context.js';

const tickMs = 1000;
const batch = 500;

/** Expires notifications and sends their callbacks with nobody asking. Returns the function that stops it. */
export function startHousekeeping({ store, tasks, sendCallbacks }: Context): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  async function tick(): Promise<void> {
    let hasMore = false;
    try {
      const expired = await store.notifications.expireSome(Date.now(), batch);
      const pruned = await store.tickets.pruneSome(Date.now(), batch);
      hasMore = expired >= batch || pruned >= batch;
      sendCallbacks();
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
