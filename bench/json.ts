// The CPU that generateRVN spends on the costliest bodies of 256 KiB, against an ordinary body of that size.
import { readFileSync } from 'node:fs';
import { createVerifier } from 'stepup-verifier';
import { race, report } from './support/report.js';

const size = 256 * 1024 - 64;
const sample = {
  ...JSON.parse(readFileSync('examples/requests/payment.json', 'utf8')),
  callback_url: undefined,
};

const mostKeys = 11_900;

/** The sample, with as many parts in place of `"@"` as the limits allow, and plain text in the room that is left. */
function filled(change: object, part: (index: number) => string, [open, close] = '[]' as string): string {
  const frame = JSON.stringify({ ...sample, ...change, padding: '' });
  const parts: string[] = [];
  for (let [room, keys] = [size - frame.length, mostKeys]; ; ) {
    const next = part(parts.length);
    keys -= next.split(':').length - 1;
    if (next.length >= room || keys < 0)
      return `${frame.replace('"@"', () => `${open}${parts}${close}`).slice(0, -2)}${'a'.repeat(room)}"}`;
    room -= next.length + 1;
    parts.push(next);
  }
}

const controls = { controls: '@' };
const key = (index: number) => `"${index.toString(36)}"`;
const members = (value: string, count: number, name = key) =>
  Array.from({ length: count }, (_, index) => `${name(index)}:${value}`).join();
const message = (more: string) => `{"lng":"en","subject":"Payment","message":"Pay?",${more}}`;

const ordinary = JSON.stringify({
  ...sample,
  controls: 'a'.repeat(size - JSON.stringify(sample).length - 14),
});
const costly: Record<string, string | Buffer> = {
  'empty objects': filled(controls, () => '{}'),
  'small objects, each of another shape': filled(controls, (index) => `{${key(index)}:0,"_":0}`),
  'deep lists': filled(controls, () => `${'['.repeat(60)}${']'.repeat(60)}`),
  'lists as deep as is kept': filled(controls, () => '[[[[[[[]]]]]]]'),
  'one object of many keys': filled(controls, (index) => `${key(index)}:0`, '{}'),
  'escaped keys': filled(controls, (index) => `"\\n${index.toString(36)}":0`, '{}'),
  'one key, many values': filled(controls, (index) => `"":${index % 10}`, '{}'),
  digits: filled(controls, () => '1'),
  'short fractions': filled(controls, (index) => `${index % 10}.${index % 7}`),
  'long fractions': filled(controls, (index) => `${1 / (index + 3)}0`),
  'inexact numbers': filled(controls, () => '-0'),
  captions: filled({ msg: '@' }, () => message(`"label":{${members('""', 200)}}`)),
  'faulty captions': filled({ msg: '@' }, () => message(`"label":{${members('0', 200)}}`)),
  'unknown keys': filled({ msg: '@' }, () => message(members('0', 197))),
  'a syntax error at the end': `${filled(controls, () => '1').slice(0, -1)},`,
  'line breaks, then an error': `[${'\n'.repeat(size)}!`,
  'open brackets': '['.repeat(size),
  'a bad byte at the end': Buffer.concat([Buffer.from(ordinary), Buffer.from([0xff])]),
};

let users = 0;
const verifier = await createVerifier({
  database: ':memory:',
  authenticateUser: () => undefined,
  authenticateEnterprise: () => sample.enterprise_id,
  findUser: () => `user-${users++}`,
  limits: { enterpriseRequestsPerMinute: 100_000 },
});

const cpuOf = (body: string | Buffer, mustPass: boolean) => async () => {
  const request = new Request('http://localhost/generateRVN.htm', {
    method: 'POST',
    body: Buffer.from(body),
  });
  const start = process.cpuUsage();
  const reply = (await (await verifier.fetch(request)).json()) as {
    response_code: number;
    error_code?: number;
    error_message?: string;
  };
  const { user, system } = process.cpuUsage(start);
  // A body that is turned away unread would measure nothing.
  if (reply.response_code !== 0 && (mustPass || /larger|too many requests/i.test(`${reply.error_message}`)))
    throw new Error(`Unexpected reply: ${reply.error_message}`);
  return (user + system) / 1000;
};

const [base = 0, ...times] = await race(15, [
  cpuOf(ordinary, true),
  ...Object.values(costly).map((body) => cpuOf(body, false)),
]);
await verifier.close();
console.log(`An ordinary body: ${base.toFixed(1)} ms of CPU`);
const results = Object.keys(costly).map((name, index) =>
  report(name, (times[index] ?? 0) / base, 'times', 10),
);
if (results.includes(false)) process.exitCode = 1;
