import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { advance, eventually, start, times } from '../support/start.js';

test('three failures, on any notifications, lock that user for 15 minutes', async () => {
  const { bank, ann, bob } = await start(await newDatabase());
  const [a, b] = await times(2, () => bank.create());
  expect(await ann.guess(a, 'one')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 2 });
  expect(await ann.guess(b, 'two')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 1 });
  const lock = await ann.guess(a, 'three');
  expect(lock).toMatchObject({ reason: 'attempts-exhausted', attemptsLeft: 0 });
  expect(lock.retryAfterMs).toBeGreaterThan(800_000);
  expect(await bob.guess(await bank.create({ user_id: 'bob' }), password)).toMatchObject({ ok: true });

  advance(600_000);
  const during = await ann.guess(b, password);
  expect(during).toMatchObject({ reason: 'attempts-exhausted', attemptsLeft: 0 });
  expect(during.retryAfterMs).toBeLessThanOrEqual(300_000);
  advance(during.retryAfterMs);
  expect(await ann.guess(a, 'four')).toMatchObject({ attemptsLeft: 2 });
  expect(await ann.guess(a, password)).toMatchObject({ ok: true });
  expect(await ann.guess(a, 'five')).toMatchObject({ attemptsLeft: 2 });
});

test('a lock voids the proofs already issued, for good, and leaves the other methods working', async () => {
  const { verifier, bank, ann, expectUnanswered } = await start(await newDatabase());
  const device = await enrolDevice(ann);
  const id = await bank.create();
  const { proof } = await ann.guess(id, password);
  await times(3, () => ann.guess(id, 'wrong'));
  expect(await ann.answer(id, 'HOLD', proof)).toMatchObject({ reason: 'not-verified' });
  const signed = await device.authenticate(await ann.tap(id, 'PAY'));

  await verifier.unlock('ann');
  expect(await ann.guess(id, password)).toMatchObject({ ok: true });
  expect(await ann.answer(id, 'HOLD', proof)).toMatchObject({ reason: 'not-verified' });
  await expectUnanswered(id);
  expect(await ann.answer(id, 'PAY', signed.proof)).toMatchObject({ ok: true });
});

test('of 40 parallel guesses on two instances, three are checked', async () => {
  const database = await newDatabase();
  let checks = 0;
  const verifyPassword = () => ++checks && sleep(30, false);
  const rigs = await times(2, () => start(database, { verifyPassword }));
  const id = await rigs[0].bank.create();
  const replies = await times(40, (index) => rigs[index % 2].ann.guess(id, `guess ${index}`));
  expect(checks).toBe(3);
  expect(replies.map(({ attemptsLeft }) => attemptsLeft).sort()).toEqual([...Array(38).fill(0), 1, 2]);
});

test('parallel right passwords all pass, though there are more of them than attempts', async () => {
  const { bank, ann } = await start(await newDatabase(), { verifyPassword: () => sleep(10, true) });
  const id = await bank.create();
  expect(await times(10, () => ann.guess(id, password))).toMatchObject(Array(10).fill({ ok: true }));
});

test('a check that never reports counts as a failure, and its late pass cannot lift the lock', async () => {
  let finish: (verdict: boolean) => void;
  const verifyPassword = (call) =>
    call.password === 'slow' &&
    new Promise((resolve) => {
      finish = resolve;
    });
  const { bank, ann } = await start(await newDatabase(), { verifyPassword });
  const id = await bank.create();
  const slow = ann.guess(id, 'slow');
  await eventually(() => expect(finish).toBeDefined());
  advance(60_000);
  expect(await ann.guess(id, 'wrong')).toMatchObject({ attemptsLeft: 1 });
  expect(await ann.guess(id, 'wrong')).toMatchObject({ attemptsLeft: 0 });
  finish(true);
  expect(await slow).toMatchObject({ ok: false, reason: 'attempts-exhausted' });
});
