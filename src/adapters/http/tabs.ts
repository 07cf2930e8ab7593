// A browser opens six HTTP/1.1 connections to a host, for all its tabs together. If each tab held a long poll, a tap
// would have to wait for one of them to end. So only the tab that has a Web Lock holds one, and the others poll.
// Every tab asks with its own session, and nothing passes between tabs but the lock.

const lockName = 'stepup-engine:long-poll';
const pollIntervals = { visible: 2000, hidden: 10_000 };

/** Asks the verifier whether the inbox has changed, and lets it wait up to `waitMs` for that. */
type Poll = (waitMs: number) => Promise<boolean>;

/** True in a page or a worker. Web Locks are no sign of one: Node 24 has them, and an insecure page does not. */
const isInBrowser = () => typeof globalThis.isSecureContext === 'boolean';

/** Resolves true once the inbox has changed, or false after `waitMs`. */
export async function waitForChangeAcrossTabs(
  poll: Poll,
  waitMs: number,
  signal: AbortSignal,
): Promise<boolean> {
  if (!isInBrowser()) return poll(waitMs);
  const deadline = performance.now() + waitMs;
  const timeLeft = () => Math.max(0, deadline - performance.now());
  const lock = createLock();
  try {
    let hasLock = await lock.request({ ifAvailable: true });
    while (!hasLock) {
      if (await poll(0)) return true;
      hasLock = await waitForLockOrNextPoll(lock, timeLeft(), signal);
      if (signal.aborted || timeLeft() === 0) return false;
    }
    return await poll(timeLeft());
  } finally {
    lock.release();
  }
}

interface Lock {
  /** Resolves whether this tab now has the lock. It never has where Web Locks are missing or denied. */
  request(options: LockOptions): Promise<boolean>;
  release(): void;
}

function createLock(): Lock {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const request = (options: LockOptions) =>
    new Promise<boolean>((resolve, reject) => {
      const hold = (granted: unknown) => {
        resolve(Boolean(granted));
        return granted && released;
      };
      navigator.locks.request(lockName, options, hold).catch(reject);
    }).catch(() => false);
  return { request, release };
}

/**
 * Waits until the next poll is due, or resolves true if this tab gets the lock first. Only a visible tab queues for
 * the lock. A change ends the holder's long poll, so the lock passes quickly along the queue and each tab sees the
 * change.
 */
async function waitForLockOrNextPoll(lock: Lock, maxMs: number, signal: AbortSignal): Promise<boolean> {
  if (signal.aborted) return false;
  const page: Document | undefined = globalThis.document;
  const due = new AbortController();
  const end = () => due.abort();
  const ended = new Promise<false>((resolve) => due.signal.addEventListener('abort', () => resolve(false)));
  const timer = setTimeout(end, Math.min(maxMs, pollIntervals[page?.hidden ? 'hidden' : 'visible']));
  signal.addEventListener('abort', end);
  page?.addEventListener('visibilitychange', end);

  const hasLock =
    (await lock.request(page?.hidden ? { ifAvailable: true } : { signal: due.signal })) || (await ended);

  clearTimeout(timer);
  signal.removeEventListener('abort', end);
  page?.removeEventListener('visibilitychange', end);
  return hasLock;
}
