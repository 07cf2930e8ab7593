import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { isLoopback, requestWith, webhookSecret } from '../support/host.js';
import { expectToMatchSchema } from '../support/openapi.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';

const settings = (changes) => ({ callbacks: { origins: isLoopback, secret: webhookSecret, ...changes } });
const reaches = (bank, id, callback_status) =>
  eventually(async () => expect(await bank.status(id)).toMatchObject({ callback_status }));

test("an answer sends the status record, signed with that enterprise's secret", async () => {
  const { url: callback_url, received } = await receiver();
  const shopSecret = `whsec_${Buffer.alloc(24, 9).toString('base64')}`;
  const secret = async (enterpriseId) => (enterpriseId === 'shop' ? shopSecret : webhookSecret);
  const { url, ann } = await start(
    await newDatabase(),
    settings({ origins: [`${new URL(callback_url).origin}/`], secret }),
  );
  const shop = enterpriseAt(url, 'shop');
  const id = await shop.create({ callback_url, msg_id: 'größe' });
  await shop.cancel(await shop.create({ callback_url }));
  await ann.answer(id, 'STOP');
  await reaches(shop, id, 'DELIVERED');

  const { http: _, callback_status: __, ...record } = await shop.status(id);
  expect(received.map(({ body, headers }) => new Webhook(shopSecret).verify(body, headers))).toEqual([
    record,
  ]);
  expect(() => new Webhook(webhookSecret).verify(received[0].body, received[0].headers)).toThrow();
  expectToMatchSchema(received[0].record, 'StatusRecord');
});

test('an expiry sends its callback with nobody asking', async () => {
  const { url: callback_url, received } = await receiver();
  const { bank } = await start(await newDatabase());
  const id = await bank.create({ callback_url, expires_in: 15 });
  advance(15_000);
  await eventually(() =>
    expect(received).toMatchObject([
      { record: { notification_uuid: id, status: 'EXPIRED', action_response: 'NONE' } },
    ]),
  );
});

test('an error, a redirect and silence are each retried under one id, and no redirect is followed', async () => {
  const elsewhere = await receiver();
  const { url: callback_url, received } = await receiver((response, count) => {
    if (count !== 3) response.writeHead([500, 307][count - 1] ?? 204, { location: elsewhere.url }).end();
  });
  const { bank, ann } = await start(
    await newDatabase(),
    settings({ retryDelaysMs: Array(9).fill(1), timeoutMs: 1000 }),
  );
  const id = await bank.create({ callback_url });
  await ann.answer(id, 'STOP');
  await reaches(bank, id, 'DELIVERED');
  expect(received.length).toBeGreaterThanOrEqual(4);
  expect(new Set(received.map(({ headers }) => headers['webhook-id']))).toEqual(new Set([id]));
  expect(elsewhere.received).toEqual([]);
});

test('a retry waits its time and survives a restart, and the last failure is reported', async () => {
  const database = await newDatabase();
  const { url, received } = await receiver((response) => response.writeHead(503).end());
  const options = settings({ retryDelaysMs: [3_600_000] });
  const first = await start(database, options);
  const id = await first.bank.create({ callback_url: `${url}?token=hush` });
  await first.ann.answer(id, 'STOP');
  await eventually(() => expect(received).toHaveLength(1));
  await first.verifier.close();

  const { bank, logs } = await start(database, options);
  expect(await bank.status(id)).toMatchObject({ callback_status: 'PENDING' });
  expect(received).toHaveLength(1);
  advance(3_600_000);
  await reaches(bank, id, 'FAILED');
  expect(received).toHaveLength(2);
  expect(logs).toEqual([
    { level: 'error', event: 'callback-abandoned', notificationId: id, tries: 2, error: 'HTTP 503' },
  ]);
});

test('two instances send each of 150 callbacks once', async () => {
  const database = await newDatabase();
  const { url: callback_url, received } = await receiver();
  const [{ bank }] = await times(2, () => start(database, settings({ timeoutMs: 100_000 })));
  const ids = await times(150, () => bank.create({ callback_url }));
  advance(3_600_000);
  await eventually(async () =>
    expect(
      await database.query(`select id from stepup_notifications where callback_status = 'DELIVERED'`),
    ).toHaveLength(150),
  );
  expect(received.map(({ record }) => record.notification_uuid).sort()).toEqual(ids.sort());
});

test('a callback_url outside the listed origins is refused with the request', async () => {
  const database = await newDatabase();
  const [listed, other] = await times(2, () => receiver());
  const { host, origin } = new URL(listed.url);
  const { bank } = await start(database, settings({ origins: [origin] }));
  for (const callback_url of [
    other.url,
    `https://${host}/`,
    `${origin}@${new URL(other.url).host}/`,
    `http://user:pass@${host}/`,
    'http://[/',
  ]) {
    expect(await bank.generate(requestWith({ callback_url }))).toMatchObject({
      error_code: 3502,
      error_msg: expect.stringMatching(/^callback_url/),
    });
  }
  const without = await start(database, { callbacks: undefined });
  expect(await without.bank.generate(requestWith({ callback_url: listed.url }))).toMatchObject({
    error_code: 3502,
  });
});

test('an origin that was taken off the list gets no more callbacks', async () => {
  const { url: callback_url, received } = await receiver();
  let isListed = true;
  const { bank, ann } = await start(
    await newDatabase(),
    settings({ origins: () => isListed, retryDelaysMs: [] }),
  );
  const id = await bank.create({ callback_url });
  isListed = false;
  await ann.answer(id, 'STOP');
  await reaches(bank, id, 'FAILED');
  expect(received).toEqual([]);
});
