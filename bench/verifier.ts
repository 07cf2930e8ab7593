// Measures the built verifier on a SQLite file: its overhead over its own SQL, and its latency as the table grows.
import { median, report } from './support/report.js';
import { runCycle, type Send, spawnVerifier } from './verifier/server.js';
import { fillDatabase, sqlite } from './verifier/sqlite.js';
import { reportThroughput } from './verifier/throughput.js';

const operations = ['create', 'list', 'answer'];

async function reportLatency(): Promise<void> {
  const servers = [];
  for (const size of [10_000, 100_000]) {
    const path = await sqlite.create(`size-${size}`);
    await fillDatabase(path, size);
    servers.push({ times: operations.map((): number[] => []), ...(await spawnVerifier(path)) });
  }
  for (let done = 0; done < 700; done++) {
    for (const { send, times } of servers) {
      let step = 0;
      const timedSend: Send = async (...call) => {
        const start = performance.now();
        const reply = await send(...call);
        if (done >= 200) times[step++]?.push(performance.now() - start);
        return reply;
      };
      await runCycle(timedSend, 'busy-user');
    }
  }
  for (const { stop } of servers) await stop();
  for (const [step, operation] of operations.entries()) {
    const [small = 0, large = 0] = servers.map(({ times }) => median(times[step] ?? []));
    const measure = `Latency of ${operation} with 100,000 stored (${large.toFixed(2)} ms) against 10,000 (${small.toFixed(2)} ms)`;
    report(measure, large / small, 'times', 1.5);
  }
}

await reportThroughput(sqlite);
await reportLatency();
