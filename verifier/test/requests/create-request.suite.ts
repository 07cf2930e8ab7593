import { expect, test } from 'vitest';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { spyOnQueries } from '../support/queries.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';
import { numbered } from './support.js';

const keyed = (key) => ({ 'idempotency-key': key });
const stored = (database) => database.query('select id from stepup_notifications');

test('copies of a keyed request that race on two instances make one request, number and push', async () => {
  const database = await newDatabase();
  const pushes = [];
  const pair = await times(2, () => start(database, { sendPush: (push) => pushes.push(push) }));
  const replies = await times(12, (index) =>
    pair[index % 2].bank.generate(requestWith(numbered), keyed('a')),
  );
  expect(replies[0]).toMatchObject({ http: 200, match_number: expect.stringMatching(/^\d{3}$/) });
  expect(replies).toEqual(Array(12).fill(replies[0]));
  for (const { verifier } of pair) await verifier.close();
  expect([await stored(database), pushes.length]).toEqual([[{ id: replies[0].notification_uuid }], 1]);
});

test('a key gives its first reply whatever happened since, and only to its enterprise and body', async () => {
  const database = await newDatabase();
  let isKnown = true;
  const { url, bank } = await start(database, { findUser: () => isKnown && 'ann' });
  const key = keyed('k'.repeat(3000));
  const body = requestWith({ controls: { a: 1, b: 2 } });
  const first = await bank.generate(body, key);
  const shops = await enterpriseAt(url, 'shop').generate({ ...body, enterprise_id: 'shop' }, key);
  expect(shops.notification_uuid).not.toBe(first.notification_uuid);
  await bank.cancel(first.notification_uuid);
  isKnown = false;

  expect(await bank.generate(JSON.stringify({ ...body, controls: { b: 2, a: 1 } }, null, 2), key)).toEqual(
    first,
  );
  const refusal = { http: 400, error_code: 3502, error_msg: expect.stringMatching(/^Idempotency-Key/) };
  for (const change of [{ user_id: 'bob' }, { controls: { a: 1, b: 3 } }, { expires_in: 60 }])
    expect(await bank.generate({ ...body, ...change }, key)).toMatchObject(refusal);
  expect(await bank.generate(body, keyed(''))).toMatchObject(refusal);
  expect(await stored(database)).toHaveLength(2);
});

test('a refused request does not use its key up', async () => {
  const { bank } = await start(await newDatabase());
  expect(await bank.generate(requestWith({ user_id: 'nobody' }), keyed('a'))).toMatchObject({ http: 404 });
  expect(await bank.generate(requestWith(), keyed('a'))).toMatchObject({ http: 200 });
});

test('the limit of pending requests is exact in a race, and is for one user and enterprise', async () => {
  const database = await newDatabase();
  const pair = await times(2, () => start(database, { limits: { pendingRequests: 3 } }));
  const [{ url, bank }] = pair;
  const replies = await times(12, (index) => pair[index % 2].bank.generate(requestWith(), keyed(`${index}`)));
  const taken = replies.findIndex(({ http }) => http === 200);
  expect(replies.filter(({ http }) => http !== 200)).toMatchObject(
    Array(9).fill({ http: 429, error_code: 9429, error_msg: expect.stringContaining('3 pending') }),
  );
  expect(await bank.generate(requestWith(), keyed(`${taken}`))).toEqual(replies[taken]);
  await bank.create({ user_id: 'bob' });
  await enterpriseAt(url, 'shop').create();
  await bank.cancel(replies[taken].notification_uuid);
  await bank.create();
  advance(3_600_000);
  await times(3, () => bank.create());
});

test('the number is in the reply to generateRVN, and nowhere else', async () => {
  const { url: callback_url, received } = await receiver();
  const pushes = [];
  const { bank, ann, logs } = await start(await newDatabase(), {
    numberDigits: 8,
    sendPush: (push) => pushes.push(push),
  });
  const actions = [...numbered.actions, { label: 'Stop', action: 'STOP', authlevel: 0 }];
  const { notification_uuid: id, match_number } = await bank.generate(requestWith({ actions, callback_url }));
  expect(match_number).toMatch(/^\d{8}$/);
  const list = await ann.call('GET', '/notifications');
  expect(list.notifications[0].actions).toEqual([
    { label: 'Pay', action: 'PAY', authlevel: '0', match_number: true, number_digits: 8 },
    { label: 'Stop', action: 'STOP', authlevel: '0' },
  ]);
  await ann.answer(id, 'STOP');
  await eventually(() => expect([received.length, pushes.length]).toEqual([1, 1]));
  const seen = [list, await ann.call('GET', '/history'), await bank.status(id), received, pushes, logs];
  expect(JSON.stringify(seen)).not.toContain(match_number);
  expect(await bank.generate(requestWith())).not.toHaveProperty('match_number');
});

test('pages are bounded in bytes, as is what they read, and still give every request once', async () => {
  const { bank, ann } = await start(await newDatabase());
  const ids = [];
  for (let count = 0; count < 12; count++)
    ids.unshift(await bank.create({ controls: [count, 'é'.repeat(count % 3 ? 100_000 : 1)] }));
  const queries = spyOnQueries();
  async function walk(path) {
    const items = [];
    for (let after = ''; after !== undefined; ) {
      const page = await ann.call('GET', `${path}?after=${after}`);
      expect([page.total, Buffer.byteLength(JSON.stringify(page)) < 530_000]).toEqual([12, true]);
      items.push(...page.notifications);
      after = page.next;
    }
    expect(items.map((item) => [item.notification_uuid, item.controls[0]])).toEqual(
      ids.map((id, index) => [id, 11 - index]),
    );
  }
  await walk('/notifications');
  const { notifications } = await ann.server.getNotifications({ query: { startIndex: 2, recordCount: 9 } });
  expect(notifications.map((item) => item.notification_uuid)).toEqual(ids.slice(1, 10));
  advance(3_600_000);
  await walk('/history');
  const read = queries.done.map(({ rows }) => Buffer.byteLength(JSON.stringify(rows)));
  expect(Math.max(...read)).toBeLessThan(530_000);
});

test('a request that is larger than a page is listed alone', async () => {
  const { bank, ann } = await start(await newDatabase(), { limits: { bodyBytes: 1e6 } });
  await bank.create();
  const id = await bank.create({ controls: 'x'.repeat(600_000) });
  expect(await ann.call('GET', '/notifications')).toMatchObject({
    notifications: [{ notification_uuid: id }],
    next: id,
  });
});

test('controls come back as they were, whatever the other texts look like', async () => {
  const { bank, ann } = await start(await newDatabase());
  const decoy = '"actions":[],"controls":';
  const msg = [{ lng: 'en', subject: '', message: decoy, label: { a: decoy, controls: 'x', actions: 'y' } }];
  const all = [undefined, 0, false, decoy, { actions: [], controls: 1 }];
  for (const controls of all) await bank.create({ msg, controls, actions: [{ label: decoy, action: 'A' }] });
  const { notifications } = await ann.call('GET', '/notifications');
  expect(notifications.reverse().map(({ body, controls }) => [body, controls])).toEqual(
    all.map((controls) => [msg, controls]),
  );
});
