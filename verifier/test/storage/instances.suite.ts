import { createVerifier } from 'stepup-verifier';
import { expect, test } from 'vitest';
import { migrations } from '../../src/storage/migrations/index.js';
import { dump, newDatabase } from '../support/databases.js';
import { password, requestWith } from '../support/host.js';
import { spawn } from '../support/spawn.js';
import { eventually, optionsWith, receiver, start, times } from '../support/start.js';

test('two processes start on an empty database together, and 50 racing answers give one winner', async () => {
  const database = await newDatabase();
  const pair = await times(2, () => spawn(database));
  const actions = Array.from({ length: 50 }, (_, index) => ({
    label: `B${index}`,
    action: `A${index}`,
    authlevel: 0,
  }));
  for (let round = 0; round < 5; round++) {
    const id = await pair[0].bank.create({ actions });
    const replies = await times(50, (index) => pair[index % 2].ann.answer(id, `A${index}`));
    expect(replies.filter(({ ok }) => !ok)).toMatchObject(Array(49).fill({ reason: 'already-answered' }));
    expect(await pair[1].bank.status(id)).toMatchObject({
      action_response: `A${replies.findIndex(({ ok }) => ok)}`,
    });
  }

  for (let round = 0; round < 20; round++) {
    const id = await pair[0].bank.create();
    const [answer, cancel] = await Promise.all([pair[0].ann.answer(id, 'STOP'), pair[1].bank.cancel(id)]);
    expect([answer.ok, cancel.response_code === 0].sort()).toEqual([false, true]);
  }

  const id = await pair[0].bank.create();
  const guesses = await times(30, (index) => pair[index % 2].ann.guess(id, 'wrong'));
  expect(guesses.filter(({ detail }) => detail === 'password-locked')).toHaveLength(27);
});

test('after kill -9 under load, every acknowledged request and answer is there, and its callback arrives', async () => {
  const database = await newDatabase();
  // Until the kill no callback is acknowledged, so some are in flight and the rest are waiting.
  const arrived = new Set();
  let isReceiving = false;
  const { url: callback_url, received } = await receiver((response) => {
    if (!isReceiving) return;
    arrived.add(received.at(-1).record.notification_uuid);
    response.end();
  });
  const { kill, bank, ann } = await spawn(database);
  const [created, answered] = [[], []];
  const load = times(8, async () => {
    try {
      for (;;) {
        const { notification_uuid: id } = await bank.generate(requestWith({ callback_url }));
        created.push(id);
        if ((await ann.answer(id, 'HOLD', (await ann.guess(id, password)).proof, id)).ok) answered.push(id);
      }
    } catch (error) {
      return error.name;
    }
  });
  await eventually(() => expect(answered.length).toBeGreaterThan(100));
  await kill();
  expect(await load).toEqual(Array(8).fill('TypeError'));

  const restarted = await spawn(database);
  isReceiving = true;
  for (const id of created) {
    const status = answered.includes(id) ? 'UPDATED' : expect.stringMatching(/ACTIVE|UPDATED/);
    expect(await restarted.bank.status(id)).toMatchObject({ status });
  }
  expect(await restarted.ann.answer(answered[0], 'HOLD', undefined, answered[0])).toMatchObject({
    ok: true,
  });
  await eventually(() => expect(answered.filter((id) => !arrived.has(id))).toEqual([]));
});

test('instances that start together migrate once', async () => {
  const database = await newDatabase();
  await times(6, () => start(database));
  expect(await database.query('select version from stepup_migrations order by version')).toEqual(
    migrations.map((_, index) => ({ version: index + 1 })),
  );
});

test('a database from a newer version is refused, and left as it is', async () => {
  const database = await newDatabase();
  const { verifier, bank } = await start(database);
  await bank.create();
  await verifier.close();
  await database.query('insert into stepup_migrations values (99, 0) returning version');
  const before = await dump(database);
  await expect(createVerifier(optionsWith({ database: database.location }))).rejects.toMatchObject({
    code: 'database-too-new',
    message: expect.stringContaining('version 99'),
  });
  expect(await dump(database)).toBe(before);
});

test('a write that the database refuses is never acknowledged', async () => {
  const database = await newDatabase();
  const { bank, ann, logs, expectUnanswered } = await start(database);
  const [first, second] = await times(2, () => bank.create());
  await database.query('create unique index obstacle on stepup_notifications (action_key)');
  await ann.answer(first, 'STOP');
  expect(await ann.answer(second, 'STOP')).toEqual({
    http: 500,
    error: 'internal',
    message: expect.any(String),
  });
  expect(logs.at(-1)).toMatchObject({ event: 'request-failed' });
  await expectUnanswered(second);
  expect(await ann.answer(second, 'ASK')).toMatchObject({ ok: true });
});

test('expired challenges and proofs are deleted with nobody asking', async () => {
  const database = await newDatabase();
  const { bank, ann } = await start(database, { limits: { proofLifetimeMs: 1 } });
  expect(await ann.guess(await bank.create(), password)).toMatchObject({ ok: true });
  await eventually(async () => expect(await database.query('select hash from stepup_tickets')).toEqual([]));
});
