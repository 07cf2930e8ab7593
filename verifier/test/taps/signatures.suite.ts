import { describe, expect, test, vi } from 'vitest';
import { enrolDevice, newKey, selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval, password } from '../support/host.js';
import { fetchChecked } from '../support/openapi.js';
import { enrolAll, phoneAt, stepOf } from '../support/phone.js';
import { advance, start } from '../support/start.js';

const levels = [0, 1, 2, 3, 4];

/** Changes the body of one step on its way, as somebody who holds the session could. */
const altering = (step, change) => (url, init) =>
  fetchChecked(
    url,
    stepOf(url) === step ? { ...init, body: JSON.stringify(change(JSON.parse(init.body))) } : init,
  );

async function startStrict(options?) {
  const database = await newDatabase();
  const verifyPassword = vi.fn((call) => call.password === password);
  const verifyCustom = vi.fn(() => true);
  const rig = await start(database, {
    requireSignature: true,
    selfie: selfieOptions,
    verifyPassword,
    verifyCustom,
    ...options,
  });
  const keys = await enrolAll(rig.ann);
  const expectNothingJudged = async () => {
    expect([verifyPassword.mock.calls, verifyCustom.mock.calls]).toEqual([[], []]);
    expect(await database.query("select * from stepup_tallies where method <> 'enrolment'")).toEqual([]);
  };
  return { ...rig, ...keys, database, keys, verifyPassword, expectNothingJudged };
}

test('with a signer every level passes, and is recorded as signed', async () => {
  const { url, keys, bank } = await startStrict();
  const { tap } = phoneAt(url, keys);
  const records = [];
  for (const level of levels) {
    const id = await bank.create();
    expect(await tap(id, level)).toMatchObject({ status: 'submitted' });
    records.push(await bank.status(id));
  }
  expect(records.map(({ proof_type, is_ds_verified }) => is_ds_verified && proof_type)).toEqual([
    'none',
    'password',
    'custom',
    'device-key',
    'selfie',
  ]);
  expect(records[0].credential_id).toBe(keys.signer.id);
});

test.each([
  ['no signer', undefined, { reason: 'unsupported', detail: 'signature-required' }],
  [
    'a key of its own',
    { sign: async (text) => newKey().sign(text) },
    { reason: 'not-verified', detail: 'invalid-signature' },
  ],
  ['a signer that throws', { sign: () => Promise.reject(new Error('locked')) }, { detail: 'signer-failed' }],
  ['a signer that gives nothing', { sign: async () => '' }, { detail: 'signer-failed' }],
])(
  'a stolen session with %s passes no level, sees no challenge and moves no counter',
  async (_, signer, ending) => {
    const { url, bank, expectNothingJudged, expectUnanswered } = await startStrict();
    const { tap, prompts } = phoneAt(url, { signer });
    const id = await bank.create();
    for (const level of [0, 1, 2, 4])
      expect(await tap(id, level)).toMatchObject({ status: 'failed', ...ending });
    expect(prompts).toEqual([]);
    expect(await tap(id, 3)).toMatchObject({ detail: 'invalid-signature' });
    await expectNothingJudged();
    await expectUnanswered(id);
  },
);

test("level 3's own key is signature enough, but a bare yes and a software key are not", async () => {
  const { url, ann, bank, deviceKey, signer } = await startStrict({ allowUnverifiedDevice: true });
  expect(await phoneAt(url, { deviceKey }).tap(await bank.create(), 3)).toMatchObject({
    status: 'submitted',
  });
  const call = await ann.tap(await bank.create(), 'PAY');
  expect(await ann.getDeviceChallenge({ ...call, kind: 'unverified' })).toMatchObject({
    detail: 'signature-required',
  });
  const { client } = phoneAt(url, { signer });
  expect(await client.getDeviceChallenge({ ...call, kind: 'software-key' })).toMatchObject({
    detail: 'software-key-not-allowed',
  });
  const { nonce } = await client.getDeviceChallenge({ ...call, kind: 'unverified' });
  const { proof } = await client.proveDevice({ ...call, kind: 'unverified', nonce });
  expect(await ann.answer(call.notification.id, 'PAY', proof)).toMatchObject({
    detail: 'signature-required',
  });
  expect(await client.server.submit({ ...call, proof, idempotencyKey: 'k' })).toMatchObject({
    is_ds_verified: true,
  });
});

test("a key that is newer than the request, or another user's, signs nothing", async () => {
  const { url, ann, bank, signer } = await startStrict();
  const [id, bobs] = [await bank.create(), await bank.create({ user_id: 'bob' })];
  const late = await enrolDevice(ann, newKey(), 'software-key');
  expect(await phoneAt(url, { signer: late }).tap(id, 0)).toMatchObject({
    reason: 'not-enrolled',
    detail: 'credential-too-new',
  });
  expect(await phoneAt(url, { signer, user: 'bob' }).tap(bobs, 0)).toMatchObject({
    reason: 'not-enrolled',
    detail: 'signer-not-enrolled',
  });
});

test.each([
  [0, 'answer', 'another action', (body) => ({ ...body, action: 'ASK' })],
  [1, 'password-proof', 'another request id', (body) => ({ ...body, requestId: 'other' })],
  [4, 'selfie-proof', 'another first frame', (body) => ({ ...body, baseline: [btoa('ann/other')] })],
  [
    4,
    'selfie-proof',
    'one more frame',
    (body) => ({ ...body, steps: [...body.steps.slice(0, -1), [...body.steps.at(-1), btoa('x')]] }),
  ],
])('at level %i, a signed %s does not hold with %s', async (level, step, _, change) => {
  const { url, keys, bank, verifyPassword } = await startStrict();
  const { tap } = phoneAt(url, { ...keys, fetch: altering(step, change) });
  expect(await tap(await bank.create(), level)).toMatchObject({ detail: 'invalid-signature' });
  expect(verifyPassword).not.toHaveBeenCalled();
});

test('the level-2 hook gets the proof that was signed, however its numbers are spelt', async () => {
  const verifyCustom = vi.fn(() => true);
  const { url, keys, bank } = await startStrict({ verifyCustom });
  const fetch = (to, init) =>
    fetchChecked(to, { ...init, body: init.body?.replace('[null,0]', '[1e999,-0]') });
  const { tap, person } = phoneAt(url, { ...keys, fetch });
  person.code = [null, 0];
  await tap(await bank.create(), 2);
  expect(verifyCustom.mock.calls.map(([call]) => call.proof)).toEqual([[null, 0]]);
});

test('a device that was shown another text signs nothing that holds', async () => {
  const { url, keys, bank } = await startStrict();
  const fetch = async (to, init) => {
    const reply = await fetchChecked(to, init);
    return new Response((await reply.text()).replace('840.00', '8.40'), reply);
  };
  expect(await phoneAt(url, { ...keys, fetch }).tap(await bank.create(), 0)).toMatchObject({
    detail: 'invalid-signature',
  });
});

test('an overheard signature buys no second guess, however late, and no other step', async () => {
  const { url, keys, ann, bank, verifyPassword, database } = await startStrict();
  let overheard;
  const { client } = phoneAt(url, {
    ...keys,
    fetch: altering('password-proof', (body) => (overheard = body)),
  });
  const id = await bank.create();
  await client.password.verify({ ...(await ann.tap(id, 'HOLD')), password: 'typo' });
  advance(3_000_000);
  // As housekeeping would.
  await database.query(`delete from stepup_tickets where expires_at <= ${Date.now()} returning hash`);
  expect(await ann.post(id, 'password-proof', { ...overheard, password })).toMatchObject({
    reason: 'wrong-password',
    attemptsLeft: 2,
  });
  expect(verifyPassword).toHaveBeenCalledTimes(1);
  expect(await ann.post(id, 'answer', { ...overheard, idempotencyKey: 'k' })).toMatchObject({
    detail: 'invalid-signature',
  });
});

test('a signer that is revoked while its answer is being judged records nothing', async () => {
  let revoke;
  const { url, keys, ann, bank, expectUnanswered } = await startStrict({ verifyCustom: () => revoke() });
  revoke = () => ann.revokeCredential(keys.signer);
  const id = await bank.create();
  expect(await phoneAt(url, keys).tap(id, 2)).toMatchObject({ status: 'failed', reason: 'not-verified' });
  await expectUnanswered(id);
});

describe('where none is required', () => {
  test.each([
    ['by the request', {}, { ds_required: false }],
    ['by the server', { requireSignature: false, allowSoftwareKeys: true }, {}],
  ])('%s, a good signature is recorded and any other is ignored', async (_, options, request) => {
    const { url, bank, signer: good } = await startStrict(options);
    const verified = [];
    for (const signer of [good, undefined, newKey(), { sign: () => Promise.reject(new Error()) }]) {
      const id = await bank.create(request);
      expect(await phoneAt(url, { signer }).tap(id, 1)).toMatchObject({ status: 'submitted' });
      verified.push((await bank.status(id)).is_ds_verified);
    }
    expect(verified).toEqual([true, false, false, false]);
  });

  test('a software key cannot be enrolled', async () => {
    const { ann } = await start(await newDatabase());
    expect(
      await ann.enrolKey({ kind: 'software-key', publicKey: newKey().publicKey, approval }),
    ).toMatchObject({ detail: 'software-key-not-allowed' });
  });
});
