import type { ServerList } from '../adapters/types.js';
import { detailOf } from '../protocol/error.js';
import type { Settings } from './options.js';
import { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';
import { Timer } from './timer.js';
import type { WatchStatus } from './types.js';

/** The longest pause before the next listing. Each is shortened at random by up to half. */
const pauses = { live: 5000, offline: 30_000, unauthenticated: 120_000 };
const firstPause = 1000;

/**
 * Lists, waits for a change, and lists again, until the returned function is called. Where the server cannot be
 * waited on, or the wait fails, a pause takes its place.
 */
export function startWatchLoop(
  settings: Settings,
  list: (calls: ServerCalls) => Promise<ServerList>,
  onFailure: (status: WatchStatus) => void,
): () => void {
  const {
    adapters: { server },
    clock,
    timeouts,
  } = settings;
  const calls = new ServerCalls(settings);
  const timer = new Timer(clock);
  // Under the timeout, and under the 30 s after which many proxies cut an idle request.
  const waitMs = Math.min(25_000, timeouts.network * 0.8);
  let isStopped = false;
  let misses = 0;
  let changedFrom: string | undefined;

  /** Resolves whether there was a change. A server that replies at once with no news is not asked again at once. */
  async function waitForChange(version: string): Promise<boolean> {
    while (!isStopped && version !== changedFrom) {
      const elapsed = startStopwatch(clock);
      const ask = async (signal: AbortSignal) => server.waitForChange?.({ version, waitMs, signal });
      const hasChanged = await calls.ask('waitForChange', ask, Boolean);
      if (!hasChanged && elapsed() < waitMs / 2) break;
      misses = 0;
      if (hasChanged) return true;
    }
    return false;
  }

  async function turn(): Promise<void> {
    if (isStopped) return;
    let pause: number;
    try {
      const { version } = await list(calls);
      const canWait = version && server.waitForChange;
      const hasChanged = canWait && (await waitForChange(version).catch(() => false));
      changedFrom = hasChanged ? version : undefined;
      if (hasChanged) return void turn();
      if (!canWait) misses = 0;
      pause = canWait ? Math.min(pauses.live, firstPause * 2 ** misses++) : pauses.live;
    } catch (error) {
      const isSignedOut = detailOf(error) === 'unauthenticated';
      pause = isSignedOut ? pauses.unauthenticated : Math.min(pauses.offline, firstPause * 2 ** misses++);
      if (!isStopped) onFailure(isSignedOut ? 'unauthenticated' : 'offline');
    }
    if (!isStopped) timer.set(pause * (1 - Math.random() / 2), turn);
  }

  void turn();
  return () => {
    isStopped = true;
    timer.clear();
    calls.end();
  };
}
