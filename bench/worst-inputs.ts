// For each route, the CPU of the costliest input that we can build, against an ordinary one of its size.
import { spawnSync } from 'node:child_process';
import { median, report } from './support/report.js';
import { type Shape, shapes, urlShapes } from './worst-inputs/shapes.js';

const heapFlag = '--max-old-space-size=256';
if (!process.execArgv.includes(heapFlag)) {
  const args = [heapFlag, ...process.execArgv, ...process.argv.slice(1)];
  process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
}

interface Row {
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
/** What to send at a size: a call, and the body or query that takes the place of its own. */
type Input = (call: Call, size: number) => [Call, (string | Buffer)?];
interface Candidate {
  readonly name: string;
  readonly input: Input;
  /** Whether it fills a place that can hold the route's largest size. */
  readonly isBulk?: boolean;
}

// By URL, since the tests' helpers have no types.
const { rows, openRig, placesIn, jsonWith } = await import(
  new URL('../verifier/test/support/route-calls.ts', import.meta.url).href
);

const [small, plain, frames, url] = [16 * 1024, 256 * 1024, 8 * 1024 * 1024, 15_000];

const bodyWith =
  (place: string[], shape: Shape): Input =>
  (call, size) => {
    // Whatever room a shape leaves, as one that stops at a limit does, is filled with plain text.
    const values = { padding: '', ...call.values };
    const text = jsonWith(values, place, shape(size - Buffer.byteLength(jsonWith(values, place, '')) - 8));
    const padding = 'a'.repeat(Math.max(0, size - Buffer.byteLength(text)));
    return [call, Buffer.from(text.replace('"padding":""', () => `"padding":"${padding}"`))];
  };

/** Where a route takes bulk: in a frame, in `controls`, or else in a key that it ignores. */
const bulkPlaceOf = ({ values }: Call): string[] =>
  placesIn(values).findLast(([key]: [string]) => /^(frames?|steps|controls)$/.test(key)) ?? ['extra'];

function ordinaryOf({ method }: Row, sample: Call): Input {
  if (method === 'POST') return bodyWith(bulkPlaceOf(sample), shapes.letters);
  return (call, size) => [call, `${new URLSearchParams(call.values as never)}&x=${'a'.repeat(size)}`];
}

function* bodiesFor(sample: Call): Generator<Candidate> {
  const bulk = bulkPlaceOf(sample).join('.');
  for (const place of [[], ['extra'], ...placesIn(sample.values)]) {
    const where = place.join('.');
    for (const [name, shape] of Object.entries(shapes))
      yield {
        name: `${name} in ${where || 'the body'}`,
        input: bodyWith(place, shape),
        isBulk: where === bulk,
      };
  }
}

function* urlsFor({ values, path, id }: Call): Generator<Candidate> {
  for (const [name, shape] of Object.entries(urlShapes)) {
    const at = (where: string, input: Input) => ({ name: `${name} in ${where}`, input });
    for (const key of ['x', ...Object.keys(values)])
      yield at(`?${key}`, (call, size) => [call, `${key}=${shape(size)}`]);
    if (id && path.includes(id))
      yield at('the id', (call, size) => [{ ...call, path: call.path.replace(call.id, shape(size)) }]);
    yield at('Authorization', (call, size) => [
      { ...call, headers: { ...call.headers, authorization: `Basic ${shape(size)}` } },
    ]);
  }
}

async function measure(row: Row): Promise<void> {
  const { prepare, send, close } = await openRig();
  async function cpuOf(input: Input, size: number): Promise<number> {
    const made = input(await prepare(row), size);
    const before = process.cpuUsage();
    const { http } = await send(...made);
    const { user, system } = process.cpuUsage(before);
    if (http >= 500) throw new Error(`${row.name} replied ${http}.`);
    return (user + system) / 1000;
  }

  /** Costliest first. Each is sent once a round, so that a collection of garbage hits them alike. */
  async function rank(candidates: readonly Candidate[], size: number, rounds: number) {
    const timed = candidates.map((candidate) => ({ ...candidate, all: [] as number[] }));
    for (let round = 0; round < rounds; round++)
      for (const { input, all } of timed) all.push(await cpuOf(input, size));
    return timed.map((each) => ({ ...each, ms: median(each.all) })).sort((a, b) => b.ms - a.ms);
  }

  const sample = await prepare(row);
  const ordinary = { name: 'ordinary', input: ordinaryOf(row, sample) };
  const isPost = row.method === 'POST';
  const all = [...(isPost ? bodiesFor(sample) : urlsFor(sample))];
  let candidates = all;
  for (const size of isPost ? [small, row.takesFrames ? frames : plain] : [url]) {
    // An ordinary call that was turned away early would be no measure.
    const { http } = await send(...ordinary.input(await prepare(row), size));
    if (http !== 200 && http !== 403) throw new Error(`${row.name} replied ${http} to an ordinary call.`);
    const heats = await rank((await rank(candidates, size, 1)).slice(0, size > plain ? 3 : 20), size, 1);
    const final = await rank([ordinary, ...heats.slice(0, 3)], size, size > plain ? 3 : 9);
    const base = final.find(({ name }) => name === ordinary.name)?.ms ?? 0;
    const { name, ms = 0 } = final.find((each) => each.name !== ordinary.name) ?? {};
    const label = `${row.name}, ${size} bytes, ${name} (${ms.toFixed(1)} against ${base.toFixed(1)} ms)`;
    if (!report(label, ms / base, 'times', 10)) process.exitCode = 1;
    candidates = [...heats.slice(0, 6), ...all.filter(({ isBulk }) => isBulk)];
  }
  await close();
}

/** Far more than the heap holds, sent at once by many callers. It passes by not ending the process. */
async function burst(
  name: string,
  place: string[],
  shape: Shape,
  size: number,
  count: number,
): Promise<void> {
  const { prepare, send, close } = await openRig();
  const row = rows.find((each: Row) => each.name === name);
  const calls: Call[] = await Promise.all(Array.from({ length: count }, () => prepare(row)));
  const [, body] = bodyWith(place, shape)(calls[0] as Call, size);
  const replies = await Promise.all(calls.map((call) => send(call, body)));
  const taken = replies.filter(({ http }) => http === 200).length;
  console.log(
    `${name}, ${count} bodies of ${size} bytes at once: ${taken} taken, the rest told to come back`,
  );
  if (replies.some(({ http }) => ![200, 429, 503].includes(http))) process.exitCode = 1;
  await close();
}

const only = new RegExp(process.env.ROUTE ?? '');
for (const row of rows as Row[]) if (only.test(row.name)) await measure(row);
if (only.test('burst')) {
  await burst('POST /device/face', ['frames', '0'], shapes.letters, frames, 40);
  await burst('POST /generateRVN.htm', ['controls', 'note'], shapes['empty objects'], plain, 100);
}
