import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { reaches } from '../requests/support.js';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { isLoopback, webhookSecret } from '../support/host.js';
import { quickTicks } from '../support/housekeeping.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';

const settings = (changes) => ({ callbacks: { origins: isLoopback, secret: webhookSecret, ...changes } });

test("a receiver that hangs holds up no other enterprise's callback", async () => {
  quickTicks();
  const held = [];
  let isHanging = true;
  const hanging = await receiver((response) => (isHanging ? held.push(response) : response.end()));
  const working = await receiver();
  const { url, verifier, bank, ann } = await start(await newDatabase(), settings({ timeoutMs: 600_000 }));
  const shop = enterpriseAt(url, 'shop');
  await times(70, () => bank.create({ callback_url: hanging.url, expires_in: 15 }));
  const [answered] = await times(2, () => shop.create({ callback_url: working.url, expires_in: 60 }));
  advance(15_000);
  await eventually(() => expect(held).toHaveLength(64));
  await ann.answer(answered, 'STOP');
  advance(60_000);
  await eventually(() => expect(working.received).toHaveLength(2));
  expect(held).toHaveLength(64);
  isHanging = false;
  for (const response of held) response.end();
  await eventually(async () => expect((await verifier.metrics()).pendingCallbacks).toBe(0));
  expect(hanging.received).toHaveLength(70);
});

test('retries are spread out, and wait at least as long as Retry-After asks, up to a day', async () => {
  const database = await newDatabase();
  const [now, hour] = [Date.now(), 3_600_000];
  const asked = [
    '7200',
    new Date(now + 2 * hour + 1000).toUTCString(),
    '9'.repeat(30),
    '1',
    '-5',
    'soon',
    '',
  ];
  const { url: callback_url, received } = await receiver((response) =>
    response.writeHead(429, { 'retry-after': asked[received.at(-1).record.msg_id] }).end(),
  );
  const { verifier, bank, ann } = await start(database, settings({ retryDelaysMs: [hour] }));
  for (const index of asked.keys())
    await ann.answer(await bank.create({ callback_url, msg_id: `${index}` }), 'STOP');
  await eventually(() => expect(received).toHaveLength(asked.length));
  await verifier.close();
  const rows = await database.query('select callback_due_at from stepup_notifications order by seq');
  const hours = rows.map((row) => (row.callback_due_at - now) / hour);
  const ranges = [[2, 2.6], [2, 2.6], [24, 30.1], ...Array(4).fill([0.75, 1.1])];
  for (const [index, [least, most]] of ranges.entries()) {
    expect(hours[index]).toBeGreaterThanOrEqual(least);
    expect(hours[index]).toBeLessThan(most);
  }
  expect(Math.min(...hours)).toBeLessThan(0.999);
});

test('while two secrets overlap, a receiver with either accepts the callback', async () => {
  const { url: callback_url, received } = await receiver();
  const secret = [`whsec_${Buffer.alloc(24, 9).toString('base64')}`, webhookSecret];
  const { bank, ann } = await start(await newDatabase(), settings({ secret }));
  await ann.answer(await bank.create({ callback_url }), 'STOP');
  await eventually(() => expect(received).toHaveLength(1));
  const [{ body, headers, record }] = received;
  expect(secret.map((one) => new Webhook(one).verify(body, headers))).toEqual([record, record]);
});

test('a help desk finds a callback that was given up, and sends it again', async () => {
  let status = 500;
  const { url: callback_url, received } = await receiver((response) => response.writeHead(status).end());
  const { verifier, bank, ann } = await start(await newDatabase(), settings({ retryDelaysMs: [] }));
  const [older, id, open] = [
    await bank.create({ callback_url }),
    await bank.create({ callback_url }),
    await bank.create({ callback_url }),
  ];
  for (const each of [older, id]) {
    await ann.answer(each, 'STOP');
    await reaches(bank, each, { callback_status: 'FAILED' });
  }
  expect(await verifier.metrics()).toMatchObject({
    failedCallbacks: 2,
    pendingCallbacks: 0,
    pendingRequests: 1,
  });
  const failed = async (query) =>
    (await verifier.listFailedCallbacks(query)).map((item) => item.notification_uuid);
  expect([await failed(), await failed({ after: id }), await failed({ enterpriseId: 'shop' })]).toEqual([
    [id, older],
    [older],
    [],
  ]);

  status = 200;
  expect(await verifier.resendCallback(id.toUpperCase())).toBe(true);
  await reaches(bank, id, { callback_status: 'DELIVERED' });
  for (const other of [id, open, 'unknown\0']) expect(await verifier.resendCallback(other)).toBe(false);
  expect([received.length, await failed()]).toEqual([3, [older]]);
});
