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
const servers = await Promise.all([
  spawn('none'),
  spawn('few'),
  spawn('many'),
  spawnBareServer(),
  spawnBareServer(),
]);
const [noWatchers, fewWatchers, manyWatchers, fewOnBare, manyOnBare] = servers;

const { measure, ratio } = await measureWatchLatency(noWatchers, noWatchers);
report(measure, ratio, 'times', 3);

await Promise.all([addWatchers(fewWatchers, 50), addWatchers(fewOnBare, 50)]);
await Promise.all([addWatchers(manyWatchers, 5000), addWatchers(manyOnBare, 5000)]);

/** Watches a server for long enough that every long poll ends and is sent again. */
async function measureIdle({ stats, readCpuMs }: Server) {
  const [before, startCpuMs] = [await stats(), await readCpuMs()];
  await sleep(waitMs + 1000);
  const cpuMs = (await readCpuMs()) - startCpuMs;
  const after = await stats();
  return { ...after, cpuMs, queries: after.queries - before.queries };
}

/**
 * Prints what 5,000 watchers cost, and returns their resident bytes. The baseline is a twin with 50 watchers, because
 * a process that has just started still holds the memory that it took to load its code.
 */
async function measureWatchers(name: string, few: Server, many: Server) {
  const [base, full] = await Promise.all([measureIdle(few), measureIdle(many)]);
  const toMb = (bytes: number) => Math.round(bytes / 1e6);
  const addedBytes = full.residentBytes - base.residentBytes;
  const memory = `${toMb(addedBytes)} MB more, of which ${toMb(full.heapBytes - base.heapBytes)} are live heap; ${toMb(full.residentBytes)} MB in all`;
  console.log(`  ${name}: ${memory}; ${(full.cpuMs / 5000).toFixed(2)} ms of CPU for each poll`);
  return { addedBytes, fewQueries: base.queries, manyQueries: full.queries };
}

console.log('5,000 idle watchers');
const [{ addedBytes, fewQueries, manyQueries }, bare] = await Promise.all([
  measureWatchers('Verifier', fewWatchers, manyWatchers),
  measureWatchers('Bare node:http', fewOnBare, manyOnBare),
]);
report('Their resident memory against the bare server', addedBytes / bare.addedBytes, 'times', 1.5);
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
