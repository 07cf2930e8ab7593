import { expect, test } from 'vitest';
import { reaches, waiting } from '../requests/support.js';
import { enrolDevice, frameOf, selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval, isLoopback, password, webhookSecret } from '../support/host.js';
import { aTick, quickTicks } from '../support/housekeeping.js';
import { spyOnQueries, tablesOf } from '../support/queries.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';

const day = 86_400_000;

test('eraseUser leaves nothing of one user in any table, and all of the others', async () => {
  const database = await newDatabase();
  const { verifier, bank, ann, bob, logs } = await start(database, {
    selfie: selfieOptions,
    sendPush() {},
  });
  const ids = [];
  for (const [user_id, user] of Object.entries({ ann, bob })) {
    await enrolDevice(user);
    expect(await user.enrolFace({ frames: [frameOf(user_id)], approval })).toMatchObject({ ok: true });
    await user.answer(await bank.create({ user_id }), 'STOP');
    ids.push(await bank.create({ user_id }));
    await user.post(ids.at(-1), 'password-proof', { action: 'HOLD', password, requestId: 'one' });
    await user.guess(ids.at(-1), 'wrong');
    await reaches(bank, ids.at(-1), { delivery_status: 'NOTIFIED' });
  }
  const { found, all } = await tablesOf(database, 'ann');
  expect(found, 'this test must fill every table').toEqual(all);
  const wait = bank.call('GET', `/getRVNStatus.htm/${ids[0]}?waitMs=25000`);
  await waiting(verifier, 1);

  await verifier.eraseUser('ann');
  expect([(await tablesOf(database, 'ann')).found, (await tablesOf(database, 'bob')).found]).toEqual([
    [],
    all,
  ]);
  expect(await wait).toMatchObject({ error_code: 3558 });
  expect(logs).toContainEqual(expect.objectContaining({ event: 'revoked', userId: 'ann' }));
  await verifier.eraseUser('ann');
  await expect(verifier.eraseUser(42)).rejects.toThrow('userId: found 42; expected text.');
});

test('retention deletes what ended long enough ago and owes no callback, and only when asked to', async () => {
  quickTicks();
  const database = await newDatabase();
  const queries = spyOnQueries();
  const { url: callback_url, received } = await receiver((response) => response.writeHead(500).end());
  const callbacks = { origins: isLoopback, secret: webhookSecret, retryDelaysMs: [20 * day] };
  const { bank, ann } = await start(database, { callbacks });
  const [old, owed, recent, pending] = await times(4, (index) =>
    bank.create({ expires_in: 1e7, ...(index === 1 && { callback_url }) }),
  );
  for (const id of [old, owed]) await ann.answer(id, 'STOP');
  await eventually(() => expect(received).toHaveLength(1));
  await aTick(queries);
  advance(10 * day);
  await bank.cancel(recent);
  const left = async () =>
    (await database.query('select id from stepup_notifications')).map(({ id }) => id).sort();
  await aTick(queries);
  expect(await left()).toHaveLength(4);
  await start(database, { callbacks, retentionDays: 7 });
  await eventually(async () => expect(await left()).toEqual([owed, recent, pending].sort()));
});

test('retention keeps a request whose callback was given up, until it is resent and delivered', async () => {
  quickTicks();
  const queries = spyOnQueries();
  let status = 500;
  const { url: callback_url, received } = await receiver((response) => response.writeHead(status).end());
  const callbacks = { origins: isLoopback, secret: webhookSecret, retryDelaysMs: [] };
  const { verifier, bank, ann } = await start(await newDatabase(), { callbacks, retentionDays: 7 });
  const [givenUp, plain] = [await bank.create({ callback_url }), await bank.create()];
  for (const id of [givenUp, plain]) await ann.answer(id, 'STOP');
  await reaches(bank, givenUp, { callback_status: 'FAILED' });
  advance(10 * day);
  await reaches(bank, plain, { error_code: 3558 });
  await aTick(queries);
  expect(await verifier.listFailedCallbacks()).toMatchObject([{ notification_uuid: givenUp }]);

  status = 200;
  expect(await verifier.resendCallback(givenUp)).toBe(true);
  await reaches(bank, givenUp, { error_code: 3558 });
  expect(received.at(-1).record).toMatchObject({ notification_uuid: givenUp, action_response: 'STOP' });
});

test('a help desk sees a lock while it holds', async () => {
  const { verifier, bank, ann } = await start(await newDatabase());
  const id = await bank.create();
  await times(2, () => ann.guess(id, 'wrong'));
  expect(await verifier.listLocks('ann')).toEqual([]);
  await ann.guess(id, 'wrong');
  const locks = await verifier.listLocks('ann');
  expect([locks, await verifier.listLocks('bob')]).toMatchObject([[{ method: 'password' }], []]);
  advance(locks[0].lockedUntil - Date.now());
  expect(await verifier.listLocks('ann')).toEqual([]);
});
