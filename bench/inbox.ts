// Measures the live inbox on one instance: how soon a watching app sees a request, and what 5,000 idle watchers
// cost.
import { setTimeout as sleep } from 'node:timers/promises';
import { median, report, timed } from './support/report.js';
import {
  callAsUser,
  createRequest,
  runConcurrently,
  runCycle,
  type Server,
  spawnVerifier,
} from './verifier/server.js';
import { sqlite } from './verifier/sqlite.js';
import { measureWatchLatency } from './verifier/watch-latency.js';

const waitMs = 25_000;

/**
 * Adds watchers, each a different user, of whom a tenth have a request pending. Their long polls end evenly over
 * time, as real ones do.
 */
async function addWatchers({ send, stats }: Server, count: number): Promise<void> {
  async function watch(user: string, version: string, firstMs: number): Promise<void> {
    for (let ms = firstMs; ; ms = waitMs) {
      const { changed } = await callAsUser(send, user, `/changes?since=${version}&waitMs=${ms}`);
      if (changed) throw new Error('An idle watcher was woken.');
    }
  }
  await runConcurrently(10, async (first) => {
    for (let index = first; index < count; index += 10) {
      const user = `watcher-${index}`;
      if (first === 0) await createRequest(send, user);
      const { version } = await callAsUser(send, user, '/notifications');
      watch(user, version, Math.ceil((waitMs * (index + 1)) / count)).catch((error) => {
        if (!isStopping) throw error;
      });
    }
  });
  while ((await stats()).waiting < 0.99 * count) await sleep(200);
}

let isStopping = false;
const spawn = async (name: string) => spawnVerifier(await sqlite.create(name));
const servers = await Promise.all([spawn('none'), spawn('few'), spawn('many')]);
const [noWatchers, fewWatchers, manyWatchers] = servers;

const { measure, ratio } = await measureWatchLatency(noWatchers, noWatchers);
report(measure, ratio, 'times', 3);

for (let done = 0; done < 1000; done++)
  for (const { send } of [noWatchers, manyWatchers]) await runCycle(send, 'busy-user');
const statsWithoutWatchers = await manyWatchers.stats();
await addWatchers(fewWatchers, 50);
await addWatchers(manyWatchers, 5000);

// This is long enough for every long poll to end and be sent again.
const before = await Promise.all([fewWatchers.stats(), manyWatchers.stats()]);
await sleep(waitMs + 1000);
const after = await Promise.all([fewWatchers.stats(), manyWatchers.stats()]);
const [fewQueries = 0, manyQueries = 0] = after.map(
  ({ queries }, index) => queries - (before[index]?.queries ?? 0),
);
report(
  'Resident memory of 5,000 idle watchers',
  (after[1].residentBytes - Math.min(statsWithoutWatchers.residentBytes, after[0].residentBytes)) / 1e6,
  'MB',
  150,
);
console.log(
  `  of which live heap: ${((after[1].heapBytes - statsWithoutWatchers.heapBytes) / 1e6).toFixed(0)} MB`,
);
report(
  `Queries in 26 s with 5,000 idle watchers (${manyQueries}) against 50 (${fewQueries})`,
  manyQueries / fewQueries,
  'times',
  1.1,
);

const [idle, watched]: [number[], number[]] = [[], []];
for (let done = 0; done < 1500; done++) {
  idle.push(await timed(() => runCycle(noWatchers.send, 'busy-user')));
  watched.push(await timed(() => runCycle(manyWatchers.send, 'busy-user')));
}
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
for (const [name, summarize] of Object.entries({ median, mean }))
  report(
    `Create, list and answer beside 5,000 watchers against none, ${name}`,
    summarize(watched) / summarize(idle),
    'times',
    1.5,
  );

isStopping = true;
await Promise.all(servers.map(({ stop }) => stop()));
