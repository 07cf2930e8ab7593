import { expect, test } from 'vitest';
import { reaches } from '../requests/support.js';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { aTick, quickTicks } from '../support/housekeeping.js';
import { spyOnQueries } from '../support/queries.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';

const settled = (verifier) =>
  eventually(async () => expect((await verifier.metrics()).pendingPushes).toBe(0));
const fail = () => Promise.reject(new Error('down'));

test('a push is tried until it goes out, and no longer than its request lives', async () => {
  quickTicks();
  const queries = spyOnQueries();
  const tries = [];
  const results = [fail, () => 'FAILED_TO_NOTIFY', () => undefined];
  const userId = `ann\0${'n'.repeat(300)}`;
  const { bank, bob } = await start(await newDatabase(), {
    findUser: (call) => (call.userId === 'ann' ? userId : call.userId),
    sendPush: ({ signal: _, ...push }) => {
      tries.push(push);
      return push.userId === userId ? results.shift()() : fail();
    },
  });
  const id = await bank.create({ notification_msg: { subject: 'Bank', message: 'Pay\u202e 9100' } });
  await reaches(bank, id, { delivery_status: 'FAILED_TO_NOTIFY' });
  await eventually(async () => {
    advance(1000);
    expect(await bank.status(id)).toMatchObject({ delivery_status: 'NOTIFIED' });
  });
  expect(tries).toEqual(Array(3).fill({ ...tries[0], userId, notificationId: id, message: 'Pay 9100' }));

  const ended = await times(3, () => bank.create({ user_id: 'bob', expires_in: 15 }));
  await bob.answer(ended[0], 'STOP');
  await bank.cancel(ended[1]);
  for (const each of ended) await reaches(bank, each, { delivery_status: 'FAILED_TO_NOTIFY' });
  advance(15_000);
  await aTick(queries);
  tries.length = 0;
  advance(600_000);
  await aTick(queries);
  expect(tries).toEqual([]);
});

test('a slow push is not repeated while its instance lives, and is once that has stopped', async () => {
  quickTicks();
  const database = await newDatabase();
  const queries = spyOnQueries();
  const tries = [];
  let finish;
  const slow = await start(database, {
    sendPush: () =>
      new Promise((resolve) => {
        finish = resolve;
      }),
  });
  const { bank } = await start(database, { sendPush: (push) => tries.push(push.notificationId) });
  const id = await slow.bank.create();
  for (let step = 0; step < 3; step++) {
    advance(2000);
    const due = 'select push_due_at from stepup_notifications';
    const least = Date.now() + 4500;
    await eventually(async () =>
      expect(Number((await database.query(due))[0].push_due_at)).toBeGreaterThan(least),
    );
  }
  expect(tries).toEqual([]);
  const closing = slow.verifier.close();
  await aTick(queries);
  advance(5000);
  await reaches(bank, id, { delivery_status: 'NOTIFIED' });
  finish('FAILED_TO_NOTIFY');
  await closing;
  expect([tries, (await bank.status(id)).delivery_status]).toEqual([[id], 'NOTIFIED']);
});

test('a flood on two instances gives ten pushes, until an answer or five minutes', async () => {
  const database = await newDatabase();
  const pushed = [];
  const pair = await times(2, () => start(database, { sendPush: (push) => pushed.push(push) }));
  const [{ url, verifier, bank, ann }] = pair;
  async function pushesOf(count, create = (index) => pair[index % 2].bank.create()) {
    pushed.length = 0;
    const ids = await times(count, create);
    await settled(verifier);
    return { ids, count: pushed.length };
  }
  const { ids, count } = await pushesOf(14);
  expect([count, (await ann.call('GET', '/notifications')).total]).toEqual([10, 14]);
  const statuses = await times(14, async (index) => (await bank.status(ids[index])).delivery_status);
  expect(statuses.sort()).toEqual([...Array(4).fill('NONE'), ...Array(10).fill('NOTIFIED')]);

  const shop = enterpriseAt(url, 'shop');
  const others = await pushesOf(2, (index) => (index ? bank.create({ user_id: 'bob' }) : shop.create()));
  expect(others.count).toBe(2);
  await ann.answer(others.ids[0], 'STOP');
  await bank.cancel(ids[0]);
  expect((await pushesOf(1)).count).toBe(0);
  await ann.answer(ids[1], 'STOP');
  expect((await pushesOf(11)).count).toBe(10);
  advance(240_000);
  expect((await pushesOf(1)).count).toBe(0);
  advance(60_000);
  expect((await pushesOf(1)).count).toBe(1);
});

test('retries that piled up in an outage keep to the limit', async () => {
  quickTicks();
  const queries = spyOnQueries();
  const pushed = [];
  let isDown = true;
  const { verifier, bank } = await start(await newDatabase(), {
    floods: { pushes: 2, windowMs: 60_000 },
    sendPush: (push) => (isDown ? fail() : pushed.push(push)),
  });
  // No retry is claimed meanwhile, so the first two lose their places to the next two.
  queries.breaks = (sql) => sql.includes('order by "push_due_at"');
  for (let round = 0; round < 2; round++) {
    for (const id of await times(2, () => bank.create()))
      await reaches(bank, id, { delivery_status: 'FAILED_TO_NOTIFY' });
    advance(60_000);
  }
  isDown = false;
  queries.breaks = () => false;
  await settled(verifier);
  expect(pushed).toHaveLength(2);
});

test('a report ends the request, calls the bank back and mutes it for a while', async () => {
  quickTicks();
  const database = await newDatabase();
  const { url: callback_url, received } = await receiver();
  const pushed = [];
  const { url, verifier, bank, ann, bob } = await start(database, {
    sendPush: ({ enterpriseId }) => pushed.push(enterpriseId),
  });
  const [id, answered, cancelled] = await times(3, (index) => bank.create(index ? {} : { callback_url }));
  await settled(verifier);
  expect(await bob.post(id, 'report', {})).toMatchObject({ ok: false, detail: 'unknown-notification' });
  expect(await times(3, () => ann.post(id, 'report', {}))).toEqual(Array(3).fill({ http: 200, ok: true }));
  await reaches(bank, id, { callback_status: 'DELIVERED' });
  expect(received).toMatchObject([
    { record: { status: 'CANCELLED', cancel_reason: 'reported', action_response: 'NONE' } },
  ]);
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: false, reason: 'refused' });
  await ann.answer(answered, 'STOP');
  expect(await ann.post(answered, 'report', {})).toMatchObject({ reason: 'already-answered' });
  expect(await bank.cancel(cancelled)).not.toHaveProperty('cancel_reason');
  expect(await ann.post(cancelled, 'report', {})).toMatchObject({ ok: false, detail: 'cancelled' });

  pushed.length = 0;
  advance(19 * 60_000);
  await bank.create();
  await enterpriseAt(url, 'shop').create();
  await settled(verifier);
  advance(60_000);
  await bank.create();
  await settled(verifier);
  expect(pushed).toEqual(['shop', 'bank']);
  advance(300_000);
  await eventually(async () => expect(await database.query('select * from stepup_floods')).toEqual([]));
});
