import type { ServerList } from '../adapters/types.js';
import type { WatchGateway } from '../machines/watch.js';
import { readErrorDetail } from '../protocol/error.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import { startStopwatch } from './stopwatch.js';

/** Makes the requests of one watch chart. Inspectors and persisted snapshots cannot reach into its closure. */
export function createWatchGateway(
  { adapters: { server }, clock, timeouts }: Settings,
  calls: ServerCalls,
  list: () => Promise<ServerList>,
): WatchGateway {
  // This is shorter than the network timeout, and than the 30 s after which many proxies cut an idle request.
  const waitMs = Math.min(25_000, timeouts.network * 0.8);
  let version: string | undefined;
  return {
    async list() {
      const previous = version;
      try {
        ({ version } = await list());
        return version && server.waitForChange ? version !== previous && 'changed' : 'cannotWait';
      } catch (error) {
        return readErrorDetail(error) === 'unauthenticated' ? 'unauthenticated' : 'offline';
      }
    },
    waitForChange() {
      const elapsed = startStopwatch(clock);
      return calls
        .request(
          'waitForChange',
          async (signal) => server.waitForChange?.({ version: version as string, waitMs, signal }),
          (hasChanged) => (hasChanged ? 'changed' : elapsed() >= waitMs / 2 && 'held'),
        )
        .catch(() => false as const);
    },
  };
}
