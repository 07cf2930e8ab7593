// One timed level-4 check over HTTP, and what it does to the latency of another route. Needs ffmpeg.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { createFaceProvider } from 'stepup-verifier/face';
import { framesOf, people, type Shot } from '../test/support/face-media.js';
import { serveLevel4 } from './support/level4.js';
import { median, report, timed } from './support/report.js';

const rounds = 11;
const warmUps = 2;

const startedAt = performance.now();
const provider = await createFaceProvider();
console.log(`Starting the worker: ${(performance.now() - startedAt).toFixed(0)} ms`);

const { client, newTap, close } = await serveLevel4({
  selfie: { provider, templateKeys: [randomBytes(32)], movements: 4 },
  limits: { userRequestsPerMinute: 1_000_000 },
});
const call = await newTap();

// As many frames as the timed routine takes, already in base64 as it has them.
const take = (shot: Shot, count: number) =>
  framesOf(shot, { count }).map((frame) => frame.toString('base64'));
const baseline = take(people.owner['look-straight'], 1);
const turns = {
  'turn-left': take(people.owner['turn-left'], 3),
  'turn-right': take(people.owner['turn-right'], 3),
};

async function check(): Promise<number> {
  const challenge = await client.getSelfieChallenge(call);
  if (!challenge.ok) throw new Error(challenge.message);
  const steps = challenge.movements.map((movement) => turns[movement]);
  return timed(async () => {
    const verdict = await client.proveSelfie({ ...call, nonce: challenge.nonce, baseline, steps });
    // A refusal stops early, and would flatter the figure.
    if (!verdict.ok) throw new Error(`${verdict.message} (${verdict.detail})`);
  });
}

const list = () => client.server.getNotifications({ query: undefined, signal: new AbortController().signal });

/** Lists the notifications every 5 ms until `work` is done, and gives the time of each. */
async function listDuring(work: Promise<unknown>): Promise<number[]> {
  const times: number[] = [];
  const done = work.then(() => true);
  do times.push(await timed(list));
  while (!(await Promise.race([done, sleep(5, false)])));
  return times;
}

const [checks, idle, busy]: [number[], number[], number[]] = [[], [], []];
for (let round = -warmUps; round < rounds; round++) {
  const quiet = await listDuring(sleep(1000));
  const meanwhile = await listDuring(check());
  const alone = await check();
  if (round < 0) continue;
  checks.push(alone);
  idle.push(...quiet);
  busy.push(...meanwhile);
}

report('One check of 13 frames, median', median(checks) / 1000, 's', 2);
const percentile95 = (times: number[]) =>
  [...times].sort((a, b) => a - b)[Math.floor(times.length * 0.95)] ?? Number.NaN;
for (const [name, measure] of [
  ['median', median],
  ['95th percentile', percentile95],
] as const) {
  const [during, before] = [measure(busy), measure(idle)];
  report(
    `Listing during a check, ${name} (${during.toFixed(2)} ms against ${before.toFixed(2)})`,
    during / before,
    'times idle',
    2,
  );
}

await Promise.all([close(), provider.close()]);
