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
  // Counted apart, so that a 401 is tried again within a second however the network has behaved.
  let refusals = 0;
  let latest: string | undefined;

  /** Resolves whether there was a change. A server that replies at once with no news is not asked again at once. */
  async function waitForChange(version: string): Promise<boolean> {
    while (!isStopped) {
      const elapsed = startStopwatch(clock);
      const ask = async (signal: AbortSignal) => server.waitForChange?.({ version, waitMs, signal });
      if (await calls.ask('waitForChange', ask, Boolean)) return true;
      if (elapsed() < waitMs / 2) break;
      misses = 0;
    }
    return false;
  }

  async function turn(wasToldOfChange?: boolean): Promise<void> {
    let status: keyof typeof pauses = 'live';
    let pause = pauses.live;
    try {
      const { version } = await list(calls);
      refusals = 0;
      const isNew = version !== latest;
      latest = version;
      if (version && server.waitForChange) {
        if (wasToldOfChange && isNew) misses = 0;
        const hasChanged = (isNew || !wasToldOfChange) && (await waitForChange(version).catch(() => false));
        if (hasChanged && !isStopped) return void turn(true);
        pause = firstPause * 2 ** misses++;
      } else misses = 0;
    } catch (error) {
      status = detailOf(error) === 'unauthenticated' ? 'unauthenticated' : 'offline';
      pause = firstPause * 2 ** (status === 'offline' ? misses++ : refusals++);
      if (!isStopped) onFailure(status);
    }
    if (!isStopped) timer.set(Math.min(pause, pauses[status]) * (1 - Math.random() / 2), () => turn());
  }

  void turn();
  return () => {
    isStopped = true;
    timer.clear();
    calls.end();
  };
}
