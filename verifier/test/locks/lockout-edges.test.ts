import { describe, expect, test, vi } from 'vitest';
import { selfieOptions } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { password } from '../support/host.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { advance, start } from '../support/start.js';

const settle = () => new Promise((resolve) => setTimeout(resolve, 30));

describe('a lock', () => {
  test('says how long it lasts, and is logged', async () => {
    const { ann, bank, logs } = await start(undefined, {
      lockouts: { password: { attempts: 1, lockMs: 60_000 } },
    });
    const id = await bank.create();
    vi.spyOn(Date, 'now').mockReturnValue(Date.now());
    try {
      await ann.guess(id, 'typo');
      expect(await ann.guess(id, password)).toMatchObject({
        detail: 'password-locked',
        message: expect.stringContaining('in 60 s'),
      });
      Date.now.mockReturnValue(Date.now() + 60_000);
      expect(await ann.guess(id, password)).toMatchObject({ ok: true });
    } finally {
      Date.now.mockRestore();
    }
    expect(logs).toContainEqual(
      expect.objectContaining({ level: 'warn', event: 'locked', method: 'password' }),
    );
  });

  test("on enrolment voids no proof, a passed selfie lifts no other lock, and a revocation voids only its key's", async () => {
    const lockouts = { enrolment: { attempts: 1 } };
    const { url, ann, bank, verifier } = await start(undefined, { lockouts, selfie: selfieOptions });
    const keys = await enrolAll(ann, false);
    const id = await bank.create();
    const { proof } = await ann.guess(id, password);
    await ann.startWebAuthnEnrolment({ approval: 'typo' });
    await phoneAt(url, keys).tap(await bank.create(), 4);
    expect(await verifier.listLocks('ann')).toMatchObject([{ method: 'enrolment' }]);
    await ann.revokeCredential((await ann.listCredentials())[0]);
    expect(await ann.answer(id, 'HOLD', proof)).toMatchObject({ ok: true });
  });

  test.each([
    ['true', (check) => check.resolve(true), 2],
    ['expired', (check) => check.resolve('expired'), 2],
    ['unavailable', (check) => check.resolve('unavailable'), 2],
    ["the abort's own error", (check) => check.reject(check.signal.reason), 2],
    ['false', (check) => check.resolve(false), 1],
  ])('counts a late %s only if it is a no', async (_, end, attemptsLeft) => {
    let check;
    const verifyPassword = ({ signal }) =>
      !check &&
      new Promise((resolve, reject) => {
        check = { signal, resolve, reject };
      });
    const { ann, bank, logs } = await start(undefined, { verifyPassword, limits: { hookTimeoutMs: 40 } });
    const id = await bank.create();
    await ann.guess(id, 'slow');
    await settle();
    end(check);
    await settle();
    expect(await ann.guess(id, 'typo')).toMatchObject({ attemptsLeft });
    expect(logs).toContainEqual(expect.objectContaining({ event: 'hook-failed', hook: 'verifyPassword' }));
  });

  test('a guess gives up where checks on another instance hold every attempt, and counts them once they lapse', async () => {
    const database = await newSqlite();
    const { ann, bank } = await start(database, { limits: { hookTimeoutMs: 60 } });
    const id = await bank.create();
    await database.query(
      `insert into stepup_tallies values ('ann', 'password', 0, 3, ${Date.now() + 600_000}, 0) returning 1`,
    );
    expect(await ann.guess(id, password)).toMatchObject({ http: 429, error: 'rate-limited' });
    advance(600_000);
    expect(await ann.guess(id, password)).toMatchObject({ reason: 'attempts-exhausted' });
  });
});
