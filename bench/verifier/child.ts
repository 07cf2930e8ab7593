import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Stats } from './server.js';

/** Listens on loopback, and replies to the questions of the benchmark that started this process. */
export function listenForParent(
  server: Server,
  count: () => Promise<Pick<Stats, 'queries' | 'waiting'>>,
): void {
  // A connection lies idle while another side has its turn, and must not close just as it is used again.
  server.keepAliveTimeout = 600_000;
  server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
  process.on('message', async (question) => {
    if (question === 'cpu') {
      const { user, system } = process.cpuUsage();
      process.send?.((user + system) / 1000);
      return;
    }
    const counts = await count();
    gc?.();
    const { rss, heapUsed } = process.memoryUsage();
    process.send?.({ ...counts, residentBytes: rss, heapBytes: heapUsed } satisfies Stats);
  });
  process.on('disconnect', () => process.exit());
}
