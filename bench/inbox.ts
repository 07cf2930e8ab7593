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
  type Stats,
  spawnBareServer,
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
const servers = await Promise.all([spawn('none'), spawn('few'), spawn('many'), spawnBareServer()]);
const [noWatchers, fewWatchers, manyWatchers, bare] = servers;

const { measure, ratio } = await measureWatchLatency(noWatchers, noWatchers);
report(measure, ratio, 'times', 3);

const [emptyVerifier, emptyBare] = await Promise.all([manyWatchers.stats(), bare.stats()]);
await addWatchers(fewWatchers, 50);
await Promise.all([addWatchers(manyWatchers, 5000), addWatchers(bare, 5000)]);

// This is long enough for every long poll to end and be sent again.
const before = await Promise.all([fewWatchers.stats(), manyWatchers.stats()]);
async function measureIdleCpuMs({ readCpuMs }: Server): Promise<number> {
  const start = await readCpuMs();
  await sleep(waitMs + 1000);
  return (await readCpuMs()) - start;
}
const [verifierCpuMs, bareCpuMs] = await Promise.all([
  measureIdleCpuMs(manyWatchers),
  measureIdleCpuMs(bare),
]);
const after = await Promise.all([fewWatchers.stats(), manyWatchers.stats()]);
const [fewQueries = 0, manyQueries = 0] = after.map(
  ({ queries }, index) => queries - (before[index]?.queries ?? 0),
);
const toMb = (bytes: number) => Math.round(bytes / 1e6);
/** Prints what the watchers added to a freshly started server, and returns the resident bytes. */
function printGrowth(name: string, empty: Stats, full: Stats, cpuMs: number): number {
  const growth = full.residentBytes - empty.residentBytes;
  const heap = toMb(full.heapBytes - empty.heapBytes);
  console.log(
    `  ${name}: ${toMb(growth)} MB more (${heap} of live heap; ${toMb(full.residentBytes)} in all), and ${(cpuMs / 5000).toFixed(2)} ms of CPU for each poll`,
  );
  return growth;
}
console.log('5,000 idle watchers');
const verifierGrowth = printGrowth('Verifier', emptyVerifier, after[1], verifierCpuMs);
const bareGrowth = printGrowth('Bare node:http', emptyBare, await bare.stats(), bareCpuMs);
report('Their resident memory against the bare server', verifierGrowth / bareGrowth, 'times', 1.5);
report(
  `Queries in 26 s with 5,000 idle watchers (${manyQueries}) against 50 (${fewQueries})`,
  manyQueries / fewQueries,
  'times',
  1.1,
);

for (let done = 0; done < 1000; done++)
  for (const { send } of [noWatchers, manyWatchers]) await runCycle(send, 'busy-user');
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
