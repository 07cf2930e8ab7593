import { expect, test } from 'vitest';
import { enrolDevice, newKey } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { advance, start, times } from '../support/start.js';

const kind = 'device-key';

async function enrolled(options, key) {
  const rig = await start(await newDatabase(), options);
  const device = await enrolDevice(rig.ann, key);
  const id = await rig.bank.create();
  return { ...rig, device, id, call: await rig.ann.tap(id, 'PAY') };
}

test.each([
  ['RSA-2048, as react-native-biometrics gives', () => newKey('rsa', { modulusLength: 2048 })],
  ['P-256 with a raw signature, as WebCrypto gives', () => newKey()],
  ['P-256 with a DER signature', () => newKey('ec', { namedCurve: 'P-256' }, 'der')],
])('a key of %s answers, and the status names it', async (_, make) => {
  const { bank, ann, device, id, call } = await enrolled({}, make());
  expect(await ann.answer(id, 'PAY', (await device.authenticate(call)).proof)).toMatchObject({
    is_ds_verified: true,
  });
  expect(await bank.status(id)).toMatchObject({ proof_type: kind, credential_id: device.id });
  expect(await ann.listCredentials()).toMatchObject([
    { id: device.id, kind, lastUsedAt: expect.any(Number) },
  ]);
});

test('a signature over anything but what the server holds is refused, and nothing is recorded', async () => {
  const { bank, ann, device, id, call, expectUnanswered } = await enrolled();
  const shown = (from, to) => ({
    notification: JSON.parse(JSON.stringify(call.notification).replace(from, to)),
  });
  const displays = [
    shown('840.00', '8.40'),
    shown('Supplier payment', 'Refund'),
    shown('Pay now', 'Do not pay'),
    shown('"label":"Pay"', '"label":"Stop"'),
    shown(id, await bank.create()),
    { action: { ...call.action, action: 'PAY_TWICE' } },
    { action: { ...call.action, authlevel: 0 } },
  ];
  for (const display of displays) {
    const { nonce } = await ann.getDeviceChallenge({ ...call, kind });
    const other = await ann.getDeviceChallenge({ ...call, ...display, kind });
    const signature = device.sign(other.statement.replace(other.nonce, nonce));
    expect(await ann.proveDevice({ ...call, kind, nonce, signature })).toMatchObject({
      reason: 'not-verified',
      detail: 'invalid-signature',
    });
  }
  await expectUnanswered(id);
});

test("another user's key, an old signature and noise are refused", async () => {
  const { ann, bob, bank, device } = await enrolled();
  const bobs = await enrolDevice(bob);
  const call = await ann.tap(await bank.create(), 'PAY');
  const old = device.sign((await ann.getDeviceChallenge({ ...call, kind })).statement);
  for (const sign of [bobs.sign, () => old, () => 'AAAA', () => Buffer.alloc(64).toString('base64')]) {
    const { nonce, statement } = await ann.getDeviceChallenge({ ...call, kind });
    expect(await ann.proveDevice({ ...call, kind, nonce, signature: sign(statement) })).toMatchObject({
      detail: 'invalid-signature',
    });
  }
});

test('a challenge is good once, for five minutes, for its own action and kind', async () => {
  const { ann, device, id, call } = await enrolled({ allowUnverifiedDevice: true });
  const signed = async () => {
    const { nonce, statement } = await ann.getDeviceChallenge({ ...call, kind });
    return { ...call, kind, nonce, signature: device.sign(statement) };
  };
  const [raced, moved, weakened, late] = await times(4, signed);
  expect((await times(10, () => ann.proveDevice(raced))).filter(({ ok }) => ok)).toHaveLength(1);
  const invalid = { detail: 'invalid-challenge' };
  expect(await ann.proveDevice({ ...moved, ...(await ann.tap(id, 'PAY_TWICE')) })).toMatchObject(invalid);
  expect(await ann.proveDevice({ ...weakened, kind: 'unverified' })).toMatchObject(invalid);
  advance(300_000);
  expect(await ann.proveDevice(late)).toMatchObject(invalid);
});

test('a credential cannot answer a notification older than itself', async () => {
  const { ann, bank, bob, call } = await enrolled();
  const newer = await enrolDevice(ann);
  expect(await newer.authenticate(call)).toMatchObject({ detail: 'invalid-signature' });

  const bobsCall = await bob.tap(await bank.create({ user_id: 'bob' }), 'PAY');
  expect(await bob.getDeviceChallenge({ ...bobsCall, kind })).toMatchObject({ reason: 'not-enrolled' });
  const first = await enrolDevice(bob);
  expect(await first.authenticate(bobsCall)).toMatchObject({
    reason: 'not-enrolled',
    detail: 'credential-too-new',
  });
});

test('revoking a credential voids its proofs, and only its owner or the host can', async () => {
  const { verifier, ann, bob, device, id, call } = await enrolled();
  const { proof } = await device.authenticate(call);
  expect(await bob.revokeCredential({ id: device.id })).toBe(false);
  expect(await bob.listCredentials()).toEqual([]);
  expect(await ann.revokeCredential({ id: device.id })).toBe(true);
  expect(await ann.answer(id, 'PAY', proof)).toMatchObject({ reason: 'not-verified' });
  expect(await device.authenticate(call)).toMatchObject({ reason: 'not-enrolled' });

  const lost = await enrolDevice(ann);
  expect(await verifier.listCredentials('ann')).toMatchObject([{ id: lost.id }]);
  expect(await verifier.revokeCredential('ann', lost.id)).toBe(true);
  expect(await ann.listCredentials()).toEqual([]);
});

test('a bare yes and a software key are refused by default', async () => {
  const { ann, call } = await enrolled();
  const unsupported = { reason: 'unsupported' };
  expect(await ann.getDeviceChallenge({ ...call, kind: 'unverified' })).toMatchObject(unsupported);
  const { nonce } = await ann.getDeviceChallenge({ ...call, kind });
  expect(await ann.proveDevice({ ...call, kind: 'unverified', nonce })).toMatchObject(unsupported);
  expect(await ann.enrolKey({ kind: 'software-key', publicKey: newKey().publicKey, approval })).toMatchObject(
    unsupported,
  );
});

test('where the operator allows a bare yes or a software key, the status says what it was', async () => {
  const { bank, ann, id, call } = await enrolled({ allowUnverifiedDevice: true, allowSoftwareKeys: true });
  const { nonce } = await ann.getDeviceChallenge({ ...call, kind: 'unverified' });
  await ann.answer(id, 'PAY', (await ann.proveDevice({ ...call, kind: 'unverified', nonce })).proof);
  expect(await bank.status(id)).toMatchObject({
    authenticator: 'DeviceLDA',
    proof_type: 'unverified',
    is_ds_verified: false,
  });

  const software = await enrolDevice(ann, newKey(), 'software-key');
  const next = await ann.tap(await bank.create(), 'PAY');
  const posing = await ann.getDeviceChallenge({ ...next, kind });
  expect(
    await ann.proveDevice({
      ...next,
      kind,
      nonce: posing.nonce,
      signature: software.sign(posing.statement),
    }),
  ).toMatchObject({ ok: false });
  await ann.answer(next.notification.id, 'PAY', (await software.authenticate(next)).proof);
  expect(await bank.status(next.notification.id)).toMatchObject({ proof_type: 'software-key' });
});
