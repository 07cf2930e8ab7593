import { expect, test } from 'vitest';
import { newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { newPasskey } from '../support/passkey.js';
import { start } from '../support/start.js';

const kind = 'webauthn';

async function enrolled() {
  const rig = await start(await newDatabase());
  const { ann, bank } = rig;
  const passkey = newPasskey();
  const { nonce, options } = await ann.startWebAuthnEnrolment({ approval, name: 'Laptop' });
  const registration = passkey.create(options);
  const { credential } = await ann.finishWebAuthnEnrolment({ nonce, registration });
  const call = await ann.tap(await bank.create(), 'PAY');
  async function prove(assert) {
    const { nonce, statement } = await ann.getDeviceChallenge({ ...call, kind });
    return ann.proveDevice({ ...call, kind, nonce, assertion: assert(statement) });
  }
  return { ...rig, passkey, options, registration, credential, call, prove };
}

test('a platform authenticator that verified its user answers', async () => {
  const { ann, bank, passkey, options, registration, credential, call, prove } = await enrolled();
  expect(options.authenticatorSelection).toMatchObject({
    authenticatorAttachment: 'platform',
    userVerification: 'required',
  });
  expect(credential).toMatchObject({ kind, name: 'Laptop' });
  expect(await ann.getDeviceChallenge({ ...call, kind })).toMatchObject({
    rpId: 'bank.example',
    allowCredentials: [{ id: registration.id, type: 'public-key', transports: ['internal'] }],
  });
  await ann.answer(call.notification.id, 'PAY', (await prove(passkey.get)).proof);
  expect(await bank.status(call.notification.id)).toMatchObject({
    proof_type: kind,
    is_ds_verified: true,
    credential_id: credential.id,
  });
});

test('every faulty assertion is refused', async () => {
  const { passkey, prove } = await enrolled();
  const quirks = [
    { isVerified: false },
    { isGarbled: true },
    { origin: 'https://other.example' },
    { rpId: 'other.example' },
  ];
  const asserts = [
    ...quirks.map((quirk) => (statement) => passkey.get(statement, quirk)),
    (statement) => passkey.get(statement.replace('840.00', '8.40')),
    (statement) => ({ ...passkey.get(statement), response: null }),
    newPasskey().get,
    () => ({}),
  ];
  for (const assert of asserts)
    expect(await prove(assert)).toMatchObject({ reason: 'not-verified', detail: 'invalid-signature' });
});

test('a counter may stay at 0, but once it counts it must rise', async () => {
  const { passkey, prove } = await enrolled();
  const passes = [];
  for (const count of [0, 0, 5, 5, 0, 6])
    passes.push((await prove((statement) => passkey.get(statement, { count }))).ok);
  expect(passes).toEqual([true, true, true, false, false, true]);
});

test('a registration needs an approval of its own, and user verification', async () => {
  const { ann, bob } = await start(await newDatabase());
  expect(await ann.startWebAuthnEnrolment()).toMatchObject({ detail: 'not-approved' });
  const faults = [
    [{ isVerified: false }, /verif/],
    [{ origin: 'https://other.example' }, /origin/],
  ];
  for (const [quirk, cause] of faults) {
    const { nonce, options } = await ann.startWebAuthnEnrolment({ approval });
    const refusal = await ann.finishWebAuthnEnrolment({
      nonce,
      registration: newPasskey().create(options, quirk),
    });
    expect(refusal).toMatchObject({
      detail: 'invalid-registration',
      message: expect.stringMatching(cause),
    });
  }
  const { nonce, options } = await ann.startWebAuthnEnrolment({ approval });
  const finish = (user) =>
    user.finishWebAuthnEnrolment({ nonce, registration: newPasskey().create(options) });
  expect([await finish(bob), await finish(ann), await finish(ann)]).toMatchObject([
    { ok: false },
    { ok: true },
    { ok: false },
  ]);
  expect(await ann.listCredentials()).toHaveLength(1);
});
