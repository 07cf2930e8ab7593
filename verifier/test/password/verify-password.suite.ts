import { describe, expect, test } from 'vitest';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { eventually, start } from '../support/start.js';

test('only true passes; expired and unavailable cost no attempt, and a throw costs one', async () => {
  const verifyPassword = (call) => JSON.parse(call.password);
  const { bank, ann } = await start(await newDatabase(), {
    verifyPassword,
    lockouts: { password: { attempts: 5 } },
  });
  const id = await bank.create();
  expect(await ann.guess(id, '"expired"')).toMatchObject({ reason: 'password-expired' });
  expect(await ann.guess(id, '"unavailable"')).toMatchObject({ http: 503 });
  expect(await ann.guess(id, '')).toMatchObject({ http: 400 });
  expect(await ann.guess(id, '{"ok":false}')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 4 });
  expect(await ann.guess(id, 'throws')).toMatchObject({ http: 503 });
  expect(await ann.guess(id, '1')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 2 });
});

describe('a password check that gives no result in time', () => {
  /** Three guesses that time out. Each of `checks` can still be settled. */
  async function hangThrice(onSignal = () => {}) {
    const checks = [];
    const verifyPassword = (call) =>
      checks.length === 3
        ? call.password === password
        : new Promise((resolve, reject) => {
            checks.push({ resolve, reject });
            onSignal(call.signal, reject);
          });
    const rig = await start(await newDatabase(), { verifyPassword, limits: { hookTimeoutMs: 40 } });
    const id = await rig.bank.create();
    for (let round = 0; round < 3; round++)
      expect(await rig.ann.guess(id, 'slow')).toMatchObject({ http: 503 });
    return { ...rig, checks, guess: (text) => rig.ann.guess(id, text) };
  }

  test('costs nothing, nor does a late verdict that is no "wrong"', async () => {
    const { guess, checks } = await hangThrice();
    for (const [index, verdict] of [true, 'expired', 'unavailable'].entries()) checks[index].resolve(verdict);
    await guess(password).then((reply) => expect(reply.ok).toBe(true));
    expect(await guess('typo')).toMatchObject({ attemptsLeft: 2 });
  });

  test.each([
    ['at once', (signal, reject) => signal.addEventListener('abort', () => reject(new Error('stopped')))],
    [
      'later, by name',
      (signal, reject) => signal.addEventListener('abort', () => setTimeout(reject, 5, signal.reason)),
    ],
  ])('costs nothing where the hook obeys its signal %s', async (_, onSignal) => {
    expect(await (await hangThrice(onSignal)).guess(password)).toMatchObject({ ok: true });
  });

  test('counts a late "wrong", and a late throw', async () => {
    const { guess, checks, logs } = await hangThrice();
    await new Promise(setImmediate);
    checks[0].resolve(false);
    checks[1].resolve(undefined);
    checks[2].reject(new Error('invalid credentials'));
    await eventually(() => expect(logs.map(({ event }) => event)).toContain('locked'));
    await eventually(async () =>
      expect(await guess(password)).toMatchObject({ reason: 'attempts-exhausted' }),
    );
  });
});
