import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { expect, test } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { advance, start } from '../support/start.js';

const idsOf = (items) => items.map((item) => item.notification_uuid ?? item.id);
const saying = (message) => ({ msg: [{ lng: 'English', subject: '', message }] });

test("the list holds this user's pending notifications, newest first, with the server's time", async () => {
  const { bank, ann } = await start(await newDatabase());
  const [first, second] = [await bank.create(), await bank.create({ controls: { theme: 'dark' } })];
  await bank.create({ user_id: 'bob' });
  await bank.create({ expires_in: 15 });
  await bank.cancel(await bank.create());
  await ann.answer(await bank.create(), 'STOP');
  advance(15_000);
  const before = Date.now();
  const { notifications, total, serverTime } = await ann.server.getNotifications({});
  expect([idsOf(notifications), total]).toEqual([[second, first], 2]);
  expect(notifications[0].controls).toEqual({ theme: 'dark' });
  expect(serverTime).toBeGreaterThanOrEqual(before);
  expect(serverTime).toBeLessThanOrEqual(Date.now());
});

test('pages give every notification once, also when the list changes between them', async () => {
  const { url, bank, ann } = await start(await newDatabase());
  const ids = [];
  for (let count = 0; count < 205; count++) ids.unshift(await bank.create());
  const list = async (query, { server } = ann) => {
    const { notifications, total } = await createStepUp({ server }).getNotifications(query);
    return [idsOf(notifications), total];
  };
  expect(await list()).toEqual([ids, 205]);
  expect(await list({ recordCount: 0, startIndex: 1, enterpriseId: '', startDate: '', endDate: '' })).toEqual(
    [ids, 205],
  );
  expect(await list({ recordCount: 2, startIndex: 3 })).toEqual([ids.slice(2, 4), 205]);
  expect(await list({ recordCount: 150, startIndex: 11 })).toEqual([ids.slice(10, 160), 205]);
  expect(await list({ startIndex: 206 })).toEqual([[], 205]);

  const interrupted = createVerifierClient({
    url,
    headers: ann.headers,
    fetch: (address, init) => fetch(address, init).finally(() => ann.answer(ids[99], 'STOP')),
  });
  expect(await list(undefined, interrupted)).toEqual([ids, 204]);
});

test('the history holds what has ended, and each filter narrows it', async () => {
  const { url, bank, ann, bob } = await start(await newDatabase());
  const device = await enrolDevice(ann);
  const paid = await bank.create(saying('Überweisung 100% & more'));
  await ann.answer(paid, 'PAY', (await device.authenticate(await ann.tap(paid, 'PAY'))).proof);
  const stopped = await enterpriseAt(url, 'shop').create(saying('Order 100 boxes\0'));
  await ann.answer(stopped, 'STOP');
  await bank.create({ expires_in: 1e6 });
  advance(2 * 86_400_000);
  const [cancelled, expired] = [await bank.create(), await bank.create({ expires_in: 15 })];
  await bank.cancel(cancelled);
  advance(15_000);

  const found = async (query) => idsOf((await ann.getHistory({ query })).history);
  const yesterday = Date.now() - 86_400_000;
  const { history, total } = await ann.getHistory();
  expect(total).toBe(4);
  expect(history).toMatchObject([
    { notification_uuid: expired, status: 'EXPIRED', action_performed: 'NONE' },
    { notification_uuid: cancelled, status: 'CANCELLED' },
    { notification_uuid: stopped, status: 'UPDATED', action_performed: 'STOP', signing_status: 'Unsigned' },
    { notification_uuid: paid, action_performed: 'PAY', signing_status: 'Verified' },
  ]);
  expect(await found({ status: 'expired' })).toEqual([expired]);
  expect(await found({ action: 'STOP' })).toEqual([stopped]);
  expect(await found({ enterpriseId: 'shop' })).toEqual([stopped]);
  expect(await found({ deviceId: device.id })).toEqual([paid]);
  expect(await found({ keyword: 'üBERWEISUNG' })).toEqual([paid]);
  expect(await found({ keyword: '100% &' })).toEqual([paid]);
  expect(await found({ keyword: 'boxes\0' })).toEqual([stopped]);
  expect(await found({ keyword: '_' })).toEqual([]);
  expect(await found({ startDate: String(yesterday) })).toEqual([expired, cancelled]);
  expect(await found({ endDate: new Date(yesterday).toISOString().replace('Z', 'UTC') })).toEqual([
    stopped,
    paid,
  ]);
  const day = history[3].create_ts.slice(0, 10);
  expect(await found({ startDate: day, endDate: day })).toContain(paid);
  expect(await found({ recordCount: 1, startIndex: 2 })).toEqual([cancelled]);
  expect(await bob.getHistory()).toEqual({ history: [], total: 0 });
});
