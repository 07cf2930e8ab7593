// Compares the CPU that generateRVN spends on the costliest bodies of 256 KiB with an ordinary body of that size.
import { readFileSync } from 'node:fs';
import { createVerifier } from 'stepup-verifier';
import { measureInTurns, report } from './support/report.js';

const size = 256 * 1024 - 64;
const sample = {
  ...JSON.parse(readFileSync('examples/requests/payment.json', 'utf8')),
  callback_url: undefined,
};

const maxKeys = 11_900;

/**
 * Builds the sample request with `"@"` replaced by as many parts as the limits allow, and pads it to full size with
 * plain text.
 */
function buildFullBody(
  change: object,
  buildPart: (index: number) => string,
  [open, close] = '[]' as string,
): string {
  const template = JSON.stringify({ ...sample, ...change, padding: '' });
  const parts: string[] = [];
  for (let [room, keys] = [size - template.length, maxKeys]; ; ) {
    const next = buildPart(parts.length);
    keys -= next.split(':').length - 1;
    if (next.length >= room || keys < 0)
      return `${template.replace('"@"', () => `${open}${parts}${close}`).slice(0, -2)}${'a'.repeat(room)}"}`;
    room -= next.length + 1;
    parts.push(next);
  }
}

const controls = { controls: '@' };
const buildKey = (index: number) => `"${index.toString(36)}"`;
const buildMembers = (value: string, count: number, name = buildKey) =>
  Array.from({ length: count }, (_, index) => `${name(index)}:${value}`).join();
const buildMessage = (more: string) => `{"lng":"en","subject":"Payment","message":"Pay?",${more}}`;

const ordinaryBody = JSON.stringify({
  ...sample,
  controls: 'a'.repeat(size - JSON.stringify(sample).length - 14),
});
const costlyBodies: Record<string, string | Buffer> = {
  'empty objects': buildFullBody(controls, () => '{}'),
  'small objects, each of another shape': buildFullBody(controls, (index) => `{${buildKey(index)}:0,"_":0}`),
  'deep lists': buildFullBody(controls, () => `${'['.repeat(60)}${']'.repeat(60)}`),
  'lists as deep as is kept': buildFullBody(controls, () => '[[[[[[[]]]]]]]'),
  'one object of many keys': buildFullBody(controls, (index) => `${buildKey(index)}:0`, '{}'),
  'escaped keys': buildFullBody(controls, (index) => `"\\n${index.toString(36)}":0`, '{}'),
  'one key, many values': buildFullBody(controls, (index) => `"":${index % 10}`, '{}'),
  digits: buildFullBody(controls, () => '1'),
  'short fractions': buildFullBody(controls, (index) => `${index % 10}.${index % 7}`),
  'long fractions': buildFullBody(controls, (index) => `${1 / (index + 3)}0`),
  'inexact numbers': buildFullBody(controls, () => '-0'),
  captions: buildFullBody({ msg: '@' }, () => buildMessage(`"label":{${buildMembers('""', 200)}}`)),
  'faulty captions': buildFullBody({ msg: '@' }, () => buildMessage(`"label":{${buildMembers('0', 200)}}`)),
  'unknown keys': buildFullBody({ msg: '@' }, () => buildMessage(buildMembers('0', 197))),
  'a syntax error at the end': `${buildFullBody(controls, () => '1').slice(0, -1)},`,
  'line breaks, then an error': `[${'\n'.repeat(size)}!`,
  'open brackets': '['.repeat(size),
  'a bad byte at the end': Buffer.concat([Buffer.from(ordinaryBody), Buffer.from([0xff])]),
};

let users = 0;
const verifier = await createVerifier({
  database: ':memory:',
  authenticateUser: () => undefined,
  authenticateEnterprise: () => sample.enterprise_id,
  findUser: () => `user-${users++}`,
  limits: { enterpriseRequestsPerMinute: 100_000 },
});

const createCpuTask = (body: string | Buffer, mustPass: boolean) => async () => {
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
  // A body that is refused before it is parsed would measure nothing.
  if (reply.response_code !== 0 && (mustPass || /larger|too many requests/i.test(`${reply.error_message}`)))
    throw new Error(`Unexpected reply: ${reply.error_message}`);
  return (user + system) / 1000;
};

const [ordinaryMs = 0, ...times] = await measureInTurns(15, [
  createCpuTask(ordinaryBody, true),
  ...Object.values(costlyBodies).map((body) => createCpuTask(body, false)),
]);
await verifier.close();
console.log(`An ordinary body: ${ordinaryMs.toFixed(1)} ms of CPU`);
const results = Object.keys(costlyBodies).map((name, index) =>
  report(name, (times[index] ?? 0) / ordinaryMs, 'times', 10),
);
if (results.includes(false)) process.exitCode = 1;
