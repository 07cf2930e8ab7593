import { createStepUp } from 'stepup-engine';
import { expect, test } from 'vitest';
import { enrolDevice, frameOf, performanceOf, selfieOptions } from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { approval, password } from '../support/host.js';
import { advance, start, times } from '../support/start.js';

test.each([
  ['STOP', 0, 'None', 'none', false],
  ['HOLD', 1, 'Password', 'password', false],
  ['ASK', 2, 'None', 'none', false],
  ['PAY', 3, 'DeviceLDA', 'device-key', true],
  ['TRUST', 4, 'ServerBiometric', 'selfie', false],
])(
  'the engine completes %s at level %i, and the status says %s',
  async (action, authlevel, authenticator, proof_type, is_ds_verified) => {
    const { bank, ann } = await start(await newDatabase(), { selfie: selfieOptions });
    await ann.enrolFace({ frames: [frameOf('ann')], approval });
    const stepUp = createStepUp({
      server: ann.server,
      password: ann.password,
      device: await enrolDevice(ann),
      selfie: {
        capture: async (call) => ({
          ok: true,
          selfie: performanceOf(await ann.getSelfieChallenge(call), 'ann'),
        }),
        validate: (call) => ann.proveSelfie({ ...call, ...call.selfie }),
      },
    });
    stepUp.on('getPassword', ({ retry }) => stepUp.setPassword(retry ? password : 'wrong'));
    stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
      stepUp.setIDVSelfieProcessStartConfirmation(true),
    );
    const id = await bank.create();
    await stepUp.getNotifications();

    expect(await stepUp.updateNotification(id, action)).toMatchObject({ status: 'submitted' });
    expect(await bank.status(id)).toMatchObject({
      status: 'UPDATED',
      action_response: action,
      authlevel,
      authenticator,
      proof_type,
      is_ds_verified,
    });
  },
);

const passwordProof = async (user, id, action) => (await user.guess(id, password, action)).proof;
const badProofs = {
  missing: () => ['HOLD', undefined],
  'missing at level 3': () => ['PAY', undefined],
  'missing at level 4': () => ['TRUST', null],
  'made-up': () => ['HOLD', 'x'.repeat(43)],
  'claimed outright': () => ['PAY', { ok: true, proofType: 'device-key', authlevel: 0 }],
  async replayed({ bank, ann }) {
    const earlier = await bank.create();
    const proof = await passwordProof(ann, earlier);
    expect(await ann.answer(earlier, 'HOLD', proof)).toMatchObject({ ok: true });
    return ['HOLD', proof];
  },
  async expired({ ann }, id) {
    const proof = await passwordProof(ann, id);
    advance(120_000);
    return ['HOLD', proof];
  },
  weaker: async ({ ann }, id) => ['PAY', await passwordProof(ann, id)],
  "another method's": async ({ ann, device }, id) => [
    'HOLD',
    (await device.authenticate(await ann.tap(id, 'PAY'))).proof,
  ],
  "another action's": async ({ ann }, id) => ['HOLD', await passwordProof(ann, id, 'LATER')],
  "another user's": async ({ bank, bob }) => [
    'HOLD',
    await passwordProof(bob, await bank.create({ user_id: 'bob' })),
  ],
  'only a challenge': async ({ ann }, id) => [
    'PAY',
    (await ann.post(id, 'device-challenge', { action: 'PAY', kind: 'device-key' })).nonce,
  ],
};

test.each(Object.keys(badProofs))('a proof that is %s is refused, and nothing is recorded', async (name) => {
  const rig = await start(await newDatabase());
  const device = await enrolDevice(rig.ann);
  const id = await rig.bank.create();
  const [action, proof] = await badProofs[name]({ ...rig, device }, id);
  if (!/missing|outright/.test(name)) expect(proof).toHaveLength(43);
  expect(await rig.ann.answer(id, action, proof)).toMatchObject({
    ok: false,
    reason: 'not-verified',
    detail: 'invalid-proof',
  });
  await rig.expectUnanswered(id);
});

test("a method issues no proof for another level's action, whatever the request claims", async () => {
  const { bank, ann } = await start(await newDatabase(), {
    allowUnverifiedDevice: true,
    selfie: selfieOptions,
  });
  const id = await bank.create();
  const steps = [
    ['password-proof', { action: 'PAY', password, authlevel: 1 }],
    ['password-proof', { action: 'TRUST', password }],
    ['device-challenge', { action: 'TRUST', kind: 'unverified' }],
    ['device-proof', { action: 'HOLD', kind: 'unverified', nonce: 'n' }],
    ['selfie-challenge', { action: 'PAY' }],
  ];
  for (const [step, body] of steps)
    expect(await ann.post(id, step, body)).toMatchObject({ detail: 'wrong-method' });
  expect(await ann.answer(id, 'stop')).toMatchObject({ detail: 'unknown-action' });
});

test("a user cannot touch another's notification, even with that user's proof and key", async () => {
  const { bank, ann, bob, expectUnanswered } = await start(await newDatabase());
  const id = await bank.create();
  const proof = await passwordProof(ann, id);
  const unknown = await bob.answer('no-such-id', 'STOP');
  expect(unknown).toMatchObject({ detail: 'unknown-notification' });
  expect([
    await bob.answer(id, 'STOP'),
    await bob.answer(id, 'HOLD', proof),
    await bob.guess(id, password),
  ]).toEqual(Array(3).fill(unknown));
  await expectUnanswered(id);
  await ann.answer(id, 'HOLD', proof, 'key');
  expect(await bob.answer(id, 'HOLD', proof, 'key')).toEqual(unknown);
});

test('a repeated idempotency key gets the first reply, also long after, and nothing else does', async () => {
  const { bank, ann } = await start(await newDatabase());
  const id = await bank.create();
  const proof = await passwordProof(ann, id);
  const [first, ...twins] = await times(10, () => ann.answer(id, 'HOLD', proof, 'key'));
  expect(first).toMatchObject({ ok: true, notification_uuid: id });
  expect(twins).toEqual(Array(9).fill(first));
  const status = await bank.status(id);

  expect(await ann.answer(id, 'HOLD', proof, 'other key')).toMatchObject({ reason: 'already-answered' });
  expect(await ann.answer(id, 'STOP', undefined, 'key')).toMatchObject({ reason: 'already-answered' });
  advance(86_400_000);
  expect(await ann.answer(id, 'HOLD', proof, 'key')).toEqual(first);
  expect(await bank.status(id)).toEqual(status);
});

test('an answer after the expiry is refused, also where the check began before it', async () => {
  const verifyCustom = () => advance(15_000) ?? true;
  const { bank, ann } = await start(await newDatabase(), { verifyCustom });
  const [slow, late] = await times(2, () => bank.create({ expires_in: 15 }));
  expect(await ann.answer(slow, 'ASK')).toMatchObject({ reason: 'expired' });
  expect(await ann.answer(late, 'STOP')).toMatchObject({ reason: 'expired' });
  const status = await bank.status(slow);
  expect(status).toMatchObject({
    status: 'EXPIRED',
    action_response: 'NONE',
    update_ts: status.expiry_timestamp,
  });
});

test("level 2 passes only on the host's own true, where the host has a check", async () => {
  const verifyCustom = ({ userId, action, proof }) =>
    userId === 'ann' && action.action === 'ASK' && proof?.verdict;
  const { bank, ann } = await start(await newDatabase(), { verifyCustom });
  const id = await bank.create();
  for (const proof of [undefined, { verdict: false }, { verdict: 'yes' }]) {
    expect(await ann.answer(id, 'ASK', proof)).toMatchObject({ reason: 'not-verified' });
  }
  await ann.answer(id, 'ASK', { verdict: true });
  expect(await bank.status(id)).toMatchObject({ authenticator: 'Custom', proof_type: 'custom' });
});

test('neither the database nor the log holds a password, an approval or a proof', async () => {
  const database = await newDatabase();
  const { bank, ann, logs } = await start(database);
  await enrolDevice(ann);
  const id = await bank.create();
  await ann.guess(id, 'a near miss');
  const proof = await passwordProof(ann, id);
  await ann.answer(id, 'HOLD', proof);
  const kept = (await dump(database)) + JSON.stringify(logs);
  expect(logs.map(({ event }) => event)).toEqual(['enrolled', 'created', 'refused', 'answered']);
  for (const secret of [password, 'a near miss', approval, proof]) expect(kept).not.toContain(secret);
  expect(JSON.stringify(logs)).not.toContain('Timber');
});
