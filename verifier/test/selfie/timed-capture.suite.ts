import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  frameOf,
  performanceOf,
  selfieOptions,
  takeSelfie,
  textProvider,
} from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { advance, start, times } from '../support/start.js';

const face = 'the-face-of-ann';
const withProvider = (changes) => ({
  selfie: { ...selfieOptions, provider: { ...textProvider, ...changes } },
});

async function enrolled(options) {
  const database = await newDatabase();
  const rig = await start(database, { selfie: selfieOptions, ...options });
  expect(await rig.ann.enrolFace({ frames: [frameOf(face)], approval })).toMatchObject({ ok: true });
  const id = await rig.bank.create();
  return { ...rig, database, id, call: await rig.ann.tap(id, 'TRUST') };
}

test('no provider, a provider that cannot start and no usable template each refuse the challenge', async () => {
  const { database, ann, bob, bank, call } = await enrolled();
  const challengeWith = async (options) => (await start(database, options)).ann.getSelfieChallenge(call);
  expect(await challengeWith({})).toMatchObject({ reason: 'unsupported' });
  expect(
    await challengeWith(withProvider({ ready: () => Promise.reject(new Error('no model')) })),
  ).toMatchObject({ reason: 'unsupported', detail: 'provider-unavailable' });
  expect(await challengeWith(withProvider({ id: 'text-v2' }))).toMatchObject({
    reason: 'not-enrolled',
    detail: 'provider-changed',
  });
  expect(
    await bob.getSelfieChallenge(await bob.tap(await bank.create({ user_id: 'bob' }), 'TRUST')),
  ).toMatchObject({ reason: 'not-enrolled' });
  await ann.enrolFace({ frames: [frameOf('intruder')], approval });
  expect(await ann.getSelfieChallenge(call)).toMatchObject({
    reason: 'not-enrolled',
    detail: 'credential-too-new',
  });
  expect(await ann.listCredentials()).toMatchObject([{ kind: 'face' }]);
});

test("the provider's verdict reaches the device, and five failures in a row lock", async () => {
  const { ann, id, call } = await enrolled();
  await takeSelfie(ann, call, 'bob');
  const { proof } = await takeSelfie(ann, call, face);
  expect(await takeSelfie(ann, call, 'bob')).toMatchObject({ reason: 'face-mismatch', attemptsLeft: 4 });
  expect(await takeSelfie(ann, call, face, () => 'straight')).toMatchObject({
    reason: 'liveness-failed',
    attemptsLeft: 3,
  });
  expect(await takeSelfie(ann, call, '')).toMatchObject({
    reason: 'not-verified',
    detail: 'no-face',
    attemptsLeft: 2,
  });
  const spare = await ann.getSelfieChallenge(call);
  await takeSelfie(ann, call, 'bob');
  expect(await takeSelfie(ann, call, 'bob')).toMatchObject({
    attemptsLeft: 0,
    retryAfterMs: expect.any(Number),
  });

  expect(await ann.getSelfieChallenge(call)).toMatchObject({
    reason: 'locked-out',
    retryAfterMs: expect.any(Number),
  });
  expect(await ann.proveSelfie({ ...call, ...performanceOf(spare, face) })).toMatchObject({
    reason: 'locked-out',
  });
  expect(await ann.answer(id, 'TRUST', proof)).toMatchObject({ reason: 'not-verified' });
  advance(900_000);
  expect(await takeSelfie(ann, call, face)).toMatchObject({ ok: true });
});

test('of ten parallel selfies, five are checked', async () => {
  let checks = 0;
  const { ann, call } = await enrolled(
    withProvider({ verify: () => ++checks && sleep(30, { ok: false, reason: 'face-mismatch' }) }),
  );
  const challenges = await times(10, () => ann.getSelfieChallenge(call));
  await times(10, (index) => ann.proveSelfie({ ...call, ...performanceOf(challenges[index], 'bob') }));
  expect(checks).toBe(5);
});

test('challenges differ, and asking for an eleventh without a pass locks', async () => {
  const { ann, call } = await enrolled();
  await times(9, () => ann.getSelfieChallenge(call));
  expect(await takeSelfie(ann, call, face)).toMatchObject({ ok: true });
  const replies = await times(14, () => ann.getSelfieChallenge(call));
  const given = replies.filter(({ ok }) => ok).map(({ movements }) => movements);
  expect(given.map(({ length }) => length)).toEqual(Array(10).fill(6));
  expect(new Set(given.map(String)).size).toBeGreaterThan(1);
  expect(replies.filter(({ ok }) => !ok)).toMatchObject(Array(4).fill({ reason: 'locked-out' }));
});

test('a challenge is good once, for three minutes, for its own notification and with all its steps', async () => {
  const { ann, bank, call } = await enrolled();
  const [used, moved, short, late] = await times(4, async () => ({
    ...call,
    ...performanceOf(await ann.getSelfieChallenge(call), face),
  }));
  const invalid = { reason: 'not-verified', detail: 'invalid-challenge' };
  expect([await ann.proveSelfie(used), await ann.proveSelfie(used)]).toMatchObject([{ ok: true }, invalid]);
  expect(await ann.proveSelfie({ ...moved, ...(await ann.tap(await bank.create(), 'TRUST')) })).toMatchObject(
    invalid,
  );
  await expect(ann.proveSelfie({ ...short, steps: short.steps.slice(0, 1) })).rejects.toThrow(/expected 6/);
  advance(180_000);
  expect(await ann.proveSelfie(late)).toMatchObject(invalid);
});

test('a provider that throws costs no attempt, and one that gives an odd reply passes nobody', async () => {
  const results = [
    () => Promise.reject(new Error(`bad frame ${face}`)),
    () => ({ ok: 'true' }),
    () => undefined,
    () => ({ ok: false, reason: face, detail: `a ${face}` }),
  ];
  const { ann, call, logs } = await enrolled(withProvider({ verify: () => results.shift()() }));
  await expect(takeSelfie(ann, call, face)).rejects.toThrow(/503/);
  for (const attemptsLeft of [4, 3, 2])
    expect(await takeSelfie(ann, call, face)).toMatchObject({
      reason: 'not-verified',
      detail: 'unusable',
      attemptsLeft,
    });
  expect(JSON.stringify(logs)).not.toContain(face);
});

test('face enrolment needs approval and a real template, and a failed one keeps the old face', async () => {
  const { database, ann, call } = await enrolled();
  expect(await ann.enrolFace({ frames: [frameOf('intruder')] })).toMatchObject({ detail: 'not-approved' });
  expect(await ann.enrolFace({ frames: [frameOf('')], approval })).toMatchObject({
    ok: false,
    detail: 'no-face',
  });
  const failingOpen = await start(
    database,
    withProvider({ enrol: async () => ({ ok: true, template: new Uint8Array() }) }),
  );
  expect(await failingOpen.ann.enrolFace({ frames: [frameOf('intruder')], approval })).toMatchObject({
    ok: false,
  });
  expect(await takeSelfie(ann, call, face)).toMatchObject({ ok: true });
});

test('no selfie or plain template is stored or logged, and deleting the face voids its proofs', async () => {
  const { database, ann, id, call, logs } = await enrolled();
  const { proof } = await takeSelfie(ann, call, face);
  const kept = (await dump(database)) + JSON.stringify(logs);
  for (const encoding of ['utf8', 'base64', 'hex'])
    expect(kept).not.toContain(Buffer.from(face).toString(encoding));

  expect([await ann.deleteFace(), await ann.deleteFace()]).toEqual([true, false]);
  expect(await database.query('select id from stepup_credentials')).toEqual([]);
  expect(await ann.answer(id, 'TRUST', proof)).toMatchObject({ reason: 'not-verified' });
  expect(await ann.getSelfieChallenge(call)).toMatchObject({ reason: 'not-enrolled' });
});

test('a template opens with any listed key, and only for its own user', async () => {
  const { database, bank, bob, call } = await enrolled();
  const withKeys = async (...templateKeys) =>
    (await start(database, { selfie: { ...selfieOptions, templateKeys } })).ann;
  const newKey = Buffer.alloc(32, 2).toString('base64');
  const unreadable = { reason: 'not-enrolled', detail: 'template-unreadable' };
  expect(await takeSelfie(await withKeys(newKey, ...selfieOptions.templateKeys), call, face)).toMatchObject({
    ok: true,
  });
  expect(await takeSelfie(await withKeys(newKey), call, face)).toMatchObject(unreadable);

  await database.query(`update stepup_credentials set user_key = 'bob' returning id`);
  expect(
    await takeSelfie(bob, await bob.tap(await bank.create({ user_id: 'bob' }), 'TRUST'), face),
  ).toMatchObject(unreadable);
});
