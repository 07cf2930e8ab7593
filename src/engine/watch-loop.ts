import type { ServerList } from '../adapters/types.js';
import { readErrorDetail } from '../protocol/error.js';
import type { Settings } from './options.js';
import { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';
import { Timer } from './timer.js';
import type { WatchStatus } from './types.js';

/** The longest pause before the next list request, by status. Jitter shortens each pause by up to half. */
const maxPausesMs = { live: 5000, offline: 30_000, unauthenticated: 120_000 };
const firstPauseMs = 1000;

/**
 * Fetches the list, waits for a change and repeats, until the returned function is called. If the server has no long
 * poll, or the long poll fails, it pauses instead.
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
  // This is shorter than the network timeout, and than the 30 s after which many proxies cut an idle request.
  const waitMs = Math.min(25_000, timeouts.network * 0.8);
  let isStopped = false;
  let backOffCount = 0;
  // 401s have their own count, so that the first is retried within a second even after many network failures.
  let unauthenticatedCount = 0;
  let latestVersion: string | undefined;

  /**
   * Resolves whether there was a change. It gives up on a server that quickly replies "no change", to avoid a busy
   * loop.
   */
  async function waitForChange(version: string): Promise<boolean> {
    while (!isStopped) {
      const elapsed = startStopwatch(clock);
      const poll = async (signal: AbortSignal) => server.waitForChange?.({ version, waitMs, signal });
      if (await calls.request('waitForChange', poll, Boolean)) return true;
      if (elapsed() < waitMs / 2) break;
      backOffCount = 0;
    }
    return false;
  }

  async function listAndWait(wasToldOfChange?: boolean): Promise<void> {
    let status: keyof typeof maxPausesMs = 'live';
    let pauseMs = maxPausesMs.live;
    try {
      const { version } = await list(calls);
      unauthenticatedCount = 0;
      const isNew = version !== latestVersion;
      latestVersion = version;
      if (version && server.waitForChange) {
        if (wasToldOfChange && isNew) backOffCount = 0;
        const hasChanged = (isNew || !wasToldOfChange) && (await waitForChange(version).catch(() => false));
        if (hasChanged && !isStopped) return void listAndWait(true);
        pauseMs = firstPauseMs * 2 ** backOffCount++;
      } else backOffCount = 0;
    } catch (error) {
      status = readErrorDetail(error) === 'unauthenticated' ? 'unauthenticated' : 'offline';
      pauseMs = firstPauseMs * 2 ** (status === 'offline' ? backOffCount++ : unauthenticatedCount++);
      if (!isStopped) onFailure(status);
    }
    if (!isStopped)
      timer.set(Math.min(pauseMs, maxPausesMs[status]) * (1 - Math.random() / 2), () => listAndWait());
  }

  void listAndWait();
  return () => {
    isStopped = true;
    timer.clear();
    calls.abortAll();
  };
}
