// A request may arrive twice, and its reply may be lost.
import { describe, expect, test, vi } from 'vitest';
import { frameOf, newKey, selfieOptions } from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { oneTimeCodes } from '../support/one-time-codes.js';
import { fetchChecked } from '../support/openapi.js';
import { newPasskey } from '../support/passkey.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { start, times } from '../support/start.js';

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
  const [id, other, bobs] = [await bank.create(), await bank.create(), await bank.create({ user_id: 'bob' })];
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
