// Compares, for each route, the CPU of the costliest input that we can build with an ordinary input of the same
// size. Every shape is tried in every field at 16 KiB. At the route's limit, the costliest one is tried, and every
// shape in the field that takes bulk. A route without a body gets 15,000 bytes in its id, query or Authorization.
import { spawnSync } from 'node:child_process';
import { median, report } from './support/report.js';
import { type Shape, shapes, urlShapes } from './worst-inputs/shapes.js';

const heapFlag = '--max-old-space-size=256';
if (!process.execArgv.includes(heapFlag)) {
  const args = [heapFlag, ...process.execArgv, ...process.argv.slice(1)];
  process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
}

interface Route {
  readonly name: string;
  readonly method: string;
  readonly takesFrames?: boolean;
}
interface Call {
  readonly path: string;
  readonly id: string;
  readonly headers: Record<string, string>;
  readonly values: Record<string, unknown>;
}
/** Builds an input of a given size: the call, and a body or query that replaces the call's own. */
type Input = (call: Call, size: number) => [Call, (string | Buffer)?];
interface Candidate {
  readonly name: string;
  readonly input: Input;
  /** Whether the input fills a field that can hold the route's largest body. */
  readonly isBulk?: boolean;
}

// The tests' helpers have no types, so they are imported by a URL that the compiler does not follow.
const { rows, openRig, placesIn, jsonWith } = await import(
  new URL('../verifier/test/support/route-calls.ts', import.meta.url).href
);

const [smallBytes, maxBodyBytes, maxFramesBytes, urlBytes] = [16 * 1024, 256 * 1024, 8 * 1024 * 1024, 15_000];

const createBodyInput =
  (fieldPath: string[], shape: Shape): Input =>
  (call, size) => {
    // A shape that stops at a limit leaves room, which is padded with plain text.
    const values = { padding: '', ...call.values };
    const text = jsonWith(
      values,
      fieldPath,
      shape(size - Buffer.byteLength(jsonWith(values, fieldPath, '')) - 8),
    );
    const padding = 'a'.repeat(Math.max(0, size - Buffer.byteLength(text)));
    return [call, Buffer.from(text.replace('"padding":""', () => `"padding":"${padding}"`))];
  };

/** Finds the field in which a route accepts a large value: a frame, `controls`, or else a key that it ignores. */
const findBulkField = ({ values }: Call): string[] =>
  placesIn(values).findLast(([key]: [string]) => /^(frames?|steps|controls)$/.test(key)) ?? ['extra'];

function createOrdinaryInput({ method }: Route, sample: Call): Input {
  if (method === 'POST') return createBodyInput(findBulkField(sample), shapes.letters);
  return (call, size) => [call, `${new URLSearchParams(call.values as never)}&x=${'a'.repeat(size)}`];
}

function* generateBodyCandidates(sample: Call): Generator<Candidate> {
  const bulk = findBulkField(sample).join('.');
  for (const fieldPath of [[], ['extra'], ...placesIn(sample.values)]) {
    const where = fieldPath.join('.');
    for (const [name, shape] of Object.entries(shapes))
      yield {
        name: `${name} in ${where || 'the body'}`,
        input: createBodyInput(fieldPath, shape),
        isBulk: where === bulk,
      };
  }
}

function* generateUrlCandidates({ values, path, id }: Call): Generator<Candidate> {
  for (const [name, shape] of Object.entries(urlShapes)) {
    const buildCandidate = (where: string, input: Input) => ({ name: `${name} in ${where}`, input });
    for (const key of ['x', ...Object.keys(values)])
      yield buildCandidate(`?${key}`, (call, size) => [call, `${key}=${shape(size)}`]);
    if (id && path.includes(id))
      yield buildCandidate('the id', (call, size) => [
        { ...call, path: call.path.replace(call.id, shape(size)) },
      ]);
    yield buildCandidate('Authorization', (call, size) => [
      { ...call, headers: { ...call.headers, authorization: `Basic ${shape(size)}` } },
    ]);
  }
}

async function measureRoute(route: Route): Promise<void> {
  const { prepare, send, close } = await openRig();
  async function measureCpu(input: Input, size: number): Promise<number> {
    const made = input(await prepare(route), size);
    const before = process.cpuUsage();
    const { http } = await send(...made);
    const { user, system } = process.cpuUsage(before);
    if (http >= 500) throw new Error(`${route.name} replied ${http}.`);
    return (user + system) / 1000;
  }

  /**
   * Sorts the candidates, costliest first. Each is sent once a round, so that garbage collection affects them
   * alike.
   */
  async function rank(candidates: readonly Candidate[], size: number, rounds: number) {
    const timed = candidates.map((candidate) => ({ ...candidate, all: [] as number[] }));
    for (let round = 0; round < rounds; round++)
      for (const { input, all } of timed) all.push(await measureCpu(input, size));
    return timed.map((each) => ({ ...each, ms: median(each.all) })).sort((a, b) => b.ms - a.ms);
  }

  const sample = await prepare(route);
  const ordinary = { name: 'ordinary', input: createOrdinaryInput(route, sample) };
  const isPost = route.method === 'POST';
  const all = [...(isPost ? generateBodyCandidates(sample) : generateUrlCandidates(sample))];
  let candidates = all;
  for (const size of isPost ? [smallBytes, route.takesFrames ? maxFramesBytes : maxBodyBytes] : [urlBytes]) {
    // An ordinary call that was refused early would be a useless baseline.
    const { http } = await send(...ordinary.input(await prepare(route), size));
    if (http !== 200 && http !== 403) throw new Error(`${route.name} replied ${http} to an ordinary call.`);
    const shortlist = await rank(
      (await rank(candidates, size, 1)).slice(0, size > maxBodyBytes ? 3 : 20),
      size,
      1,
    );
    const finalists = await rank([ordinary, ...shortlist.slice(0, 3)], size, size > maxBodyBytes ? 3 : 9);
    const ordinaryMs = finalists.find(({ name }) => name === ordinary.name)?.ms ?? 0;
    const { name, ms = 0 } = finalists.find((each) => each.name !== ordinary.name) ?? {};
    const label = `${route.name}, ${size} bytes, ${name} (${ms.toFixed(1)} against ${ordinaryMs.toFixed(1)} ms)`;
    if (!report(label, ms / ordinaryMs, 'times', 10)) process.exitCode = 1;
    candidates = [...shortlist.slice(0, 6), ...all.filter(({ isBulk }) => isBulk)];
  }
  await close();
}

/** Sends far more than the heap can hold, from many callers at once. It passes if the process survives. */
async function sendBurst(
  name: string,
  fieldPath: string[],
  shape: Shape,
  size: number,
  count: number,
): Promise<void> {
  const { prepare, send, close } = await openRig();
  const route = rows.find((each: Route) => each.name === name);
  const calls: Call[] = await Promise.all(Array.from({ length: count }, () => prepare(route)));
  const [, body] = createBodyInput(fieldPath, shape)(calls[0] as Call, size);
  const replies = await Promise.all(calls.map((call) => send(call, body)));
  const taken = replies.filter(({ http }) => http === 200).length;
  console.log(
    `${name}, ${count} bodies of ${size} bytes at once: ${taken} taken, the rest told to come back`,
  );
  if (replies.some(({ http }) => ![200, 429, 503].includes(http))) process.exitCode = 1;
  await close();
}

const routeFilter = new RegExp(process.env.ROUTE ?? '');
for (const route of rows as Route[]) if (routeFilter.test(route.name)) await measureRoute(route);
if (routeFilter.test('burst')) {
  await sendBurst('POST /device/face', ['frames', '0'], shapes.letters, maxFramesBytes, 40);
  await sendBurst('POST /generateRVN.htm', ['controls', 'note'], shapes['empty objects'], maxBodyBytes, 100);
}
