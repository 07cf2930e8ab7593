import { describe, expect, test, vi } from 'vitest';
import { enrolDevice, frameOf, newKey, selfieOptions } from '../support/authenticators.js';
import { dump } from '../support/databases.js';
import { approval, password } from '../support/host.js';
import { fetchChecked } from '../support/openapi.js';
import { newPasskey } from '../support/passkey.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { advance, eventually, start, times } from '../support/start.js';

const oneTimeCodes = (...codes) => {
  const unused = new Set(codes);
  return (call) => unused.delete(call.approval ?? call.proof);
};

/** Requests that come twice, replies that come never, and hooks that come late. */
export function copies(newDatabase) {
  describe.each([
    ['one after the other', async (send) => (await send(0)) && send(1)],
    ['at once', async (send) => (await times(2, send))[1]],
  ])('where every request reaches two instances %s', (_, deliver) => {
    async function startTwo(options) {
      const database = await newDatabase();
      const rigs = await times(2, () => start(database, { selfie: selfieOptions, ...options }));
      const fetch = (url, init) =>
        deliver((index) => fetchChecked(url.replace(rigs[0].url, rigs[index].url), init));
      return { ...rigs[0], database, fetch };
    }

    test('each level passes, and each typo or wrong face costs one attempt', async () => {
      const verifyPassword = vi.fn((call) => call.password === password);
      const { url, ann, bank, fetch, database } = await startTwo({
        verifyPassword,
        verifyCustom: oneTimeCodes('code'),
      });
      const { tap, person, stepUp } = phoneAt(url, { ...(await enrolAll(ann, false)), fetch });
      const counts = [];
      stepUp.on('getPassword', ({ attemptsLeft }) => counts.push(attemptsLeft));
      person.passwords.unshift('typo', 'typo');
      person.face = 'bob';
      expect(await tap(await bank.create(), 4)).toMatchObject({ reason: 'face-mismatch' });
      const failures = await database.query(
        "select method, failures from stepup_tallies where method like 'selfie%'",
      );
      expect(failures.map((row) => Number(row.failures))).toEqual([1, 1]);
      person.face = 'ann';
      for (const level of [0, 1, 2, 3, 4])
        expect(await tap(await bank.create(), level)).toMatchObject({ status: 'submitted' });
      expect([counts, verifyPassword.mock.calls.length]).toEqual([[3, 2, 1], 3]);
    });

    test('a one-time code enrols each kind, and a wrong one costs one attempt', async () => {
      const { url, fetch } = await startTwo({ approveEnrolment: oneTimeCodes('a', 'b', 'c') });
      const { client } = phoneAt(url, { fetch });
      const key = { kind: 'device-key', publicKey: newKey().publicKey };
      expect(await client.enrolKey({ ...key, approval: 'typo' })).toMatchObject({ attemptsLeft: 4 });
      expect(await client.enrolKey({ ...key, approval: 'a' })).toMatchObject({ ok: true });
      expect(await client.enrolFace({ frames: [frameOf('ann')], approval: 'b' })).toMatchObject({ ok: true });
      const { nonce, options } = await client.startWebAuthnEnrolment({ approval: 'c' });
      expect(
        await client.finishWebAuthnEnrolment({ nonce, registration: newPasskey().create(options) }),
      ).toMatchObject({ ok: true });
    });

    test("a hook's throw costs one attempt, and reaches each copy as no verdict", async () => {
      const verifyPassword = vi.fn().mockRejectedValueOnce(new Error()).mockResolvedValue(false);
      const { url, ann, bank, fetch } = await startTwo({ verifyPassword });
      const id = await bank.create();
      expect(await phoneAt(url, { fetch }).tap(id, 1)).toMatchObject({
        reason: 'adapter-error',
        detail: 'unavailable',
      });
      expect(await ann.guess(id, 'typo')).toMatchObject({ attemptsLeft: 1 });
    });
  });

  test('a stored reply gives no proof to a reader of the database, nor to another user, action or id', async () => {
    const database = await newDatabase();
    const { ann, bob, bank } = await start(database);
    const [id, other, bobs] = [
      await bank.create(),
      await bank.create(),
      await bank.create({ user_id: 'bob' }),
    ];
    const body = { action: 'HOLD', password, requestId: 'r1' };
    const { proof } = await ann.post(id, 'password-proof', body);
    expect(await ann.post(id, 'password-proof', body)).toMatchObject({ proof });
    for (const secret of [proof, password, '"r1"']) expect(await dump(database)).not.toContain(secret);
    const wrong = { ...body, password: 'typo' };
    expect([
      await ann.post(other, 'password-proof', wrong),
      await ann.post(id, 'password-proof', { ...wrong, action: 'LATER' }),
      await bob.post(bobs, 'password-proof', wrong),
    ]).toMatchObject([{ attemptsLeft: 2 }, { attemptsLeft: 1 }, { attemptsLeft: 2 }]);
  });

  test('a level-2 hook that failed is asked again by the resend', async () => {
    const verifyCustom = vi.fn().mockRejectedValueOnce(new Error()).mockResolvedValue(true);
    const { ann, bank } = await start(await newDatabase(), { verifyCustom });
    const id = await bank.create();
    const send = () => ann.post(id, 'answer', { action: 'ASK', idempotencyKey: 'k', requestId: 'r1' });
    expect([await send(), await send()]).toMatchObject([{ http: 503 }, { ok: true }]);
  });

  test('a device can ask what became of its answer, and asking records nothing', async () => {
    const { ann, bob, bank, expectUnanswered } = await start(await newDatabase());
    const id = await bank.create();
    const ask = (user, action, idempotencyKey) => user.post(id, 'status', { action, idempotencyKey });
    expect(await ask(ann, 'STOP', 'k')).toMatchObject({ ok: true, recorded: false });
    await expectUnanswered(id);
    await ann.answer(id, 'STOP', undefined, 'k');
    expect([
      await ask(ann, 'STOP', 'k'),
      await ask(ann, 'STOP', 'other'),
      await ask(ann, 'ASK', 'k'),
      await ask(bob, 'STOP', 'k'),
    ]).toMatchObject([
      { recorded: true },
      { reason: 'already-answered' },
      { reason: 'already-answered' },
      { detail: 'unknown-notification' },
    ]);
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
      for (const [index, verdict] of [true, 'expired', 'unavailable'].entries())
        checks[index].resolve(verdict);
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

  describe('a one-time enrolment code', () => {
    const startWithCode = async (options?) =>
      start(await newDatabase(), {
        approveEnrolment: oneTimeCodes(approval),
        selfie: selfieOptions,
        ...options,
      });
    const finish = (user, { nonce, options }) =>
      user.finishWebAuthnEnrolment({ nonce, registration: newPasskey().create(options) });
    const notApproved = { detail: 'not-approved' };

    test('outlives any number of dismissed dialogs, and enrols one credential', async () => {
      const { ann, bob } = await startWithCode();
      const begun = [];
      while (begun.length < 7) begun.push(await ann.startWebAuthnEnrolment({ approval }));
      expect(await bob.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
      expect(
        await ann.enrolKey({ kind: 'device-key', publicKey: newKey().publicKey, approval }),
      ).toMatchObject(notApproved);
      const results = await Promise.all(begun.map((ceremony) => finish(ann, ceremony)));
      expect(results.filter(({ ok }) => ok)).toHaveLength(1);
      expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
    });

    test('works again for five minutes, and is not stored', async () => {
      const database = await newDatabase();
      const { ann } = await start(database, { approveEnrolment: oneTimeCodes(approval) });
      await ann.startWebAuthnEnrolment({ approval });
      expect(await dump(database)).not.toContain(approval);
      advance(290_000);
      const late = await ann.startWebAuthnEnrolment({ approval });
      advance(20_000);
      expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
      expect(await finish(ann, late)).toMatchObject({ ok: true });
    });

    test('outlives unusable frames, also where the hook throws for a spent code', async () => {
      const redeem = oneTimeCodes(approval);
      const { ann } = await startWithCode({
        approveEnrolment: (call) => redeem(call) || Promise.reject(new Error('spent')),
      });
      expect(await ann.enrolFace({ frames: [frameOf('')], approval })).toMatchObject({ detail: 'no-face' });
      expect(await ann.enrolFace({ frames: [frameOf('ann')], approval })).toMatchObject({ ok: true });
      await expect(ann.enrolFace({ frames: [frameOf('bob')], approval })).rejects.toMatchObject({
        detail: 'unavailable',
      });
    });

    test('is not needed to hear again that a key was enrolled', async () => {
      const { ann } = await startWithCode();
      const key = newKey();
      const [first, second] = [await enrolDevice(ann, key), await enrolDevice(ann, key)];
      expect(second.id).toBe(first.id);
      expect(await ann.listCredentials()).toMatchObject([{ publicKey: key.publicKey }]);
    });

    test('that the host redeemed too late works on the next try', async () => {
      const late = {};
      late.promise = new Promise((resolve) => Object.assign(late, { resolve }));
      const approveEnrolment = vi.fn().mockReturnValueOnce(late.promise).mockReturnValue(false);
      const database = await newDatabase();
      const { ann } = await start(database, { approveEnrolment, limits: { hookTimeoutMs: 40 } });
      await expect(ann.startWebAuthnEnrolment({ approval })).rejects.toMatchObject({ detail: 'unavailable' });
      late.resolve(true);
      await eventually(async () => expect(await dump(database)).toContain('enrolment-grant'));
      expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject({ ok: true });
    });

    test('is no way round a lock, and a yes without a code is not remembered', async () => {
      const approveEnrolment = vi
        .fn()
        .mockReturnValueOnce(true)
        .mockReturnValueOnce(true)
        .mockReturnValue(false);
      const { ann } = await startWithCode({ approveEnrolment, lockouts: { enrolment: { attempts: 1 } } });
      await ann.startWebAuthnEnrolment({ approval });
      await ann.startWebAuthnEnrolment();
      expect(await ann.startWebAuthnEnrolment()).toMatchObject(notApproved);
      expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject({ reason: 'locked-out' });
    });
  });
}
