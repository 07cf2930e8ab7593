import { verifyReceipt } from 'stepup-verifier/client';
import { expect, test } from 'vitest';
import { describeReceipt } from '../../src/receipts/describe-receipt.js';
import { loadRelease } from '../released/load-release.js';
import { takeSelfie } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { pin, startMethods } from '../support/methods.js';
import { enrolPasskey, relyingParty } from '../support/passkey.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { changeLeaf, forge, keysAt, receiptOf } from '../support/receipts.js';

/** Answers a method that has every kind of step, with a passkey as its device. */
async function approve(hasSigner) {
  const methods = { all: { allOf: ['pin', 'password', 'device', 'selfie'] } };
  const { url, ann, bank, ask } = await startMethods(await newDatabase(), {
    methods,
    requireSignature: hasSigner,
  });
  const { signer } = await enrolAll(ann, hasSigner);
  const { client } = phoneAt(url, { signer });
  const passkey = await enrolPasskey(client);
  const { id } = await ask();
  const call = await ann.tap(id, 'all');
  const proof = {
    pin: (await client.method('pin').verify({ ...call, code: pin })).proof,
    password: (await client.password.verify({ ...call, password })).proof,
    device: (await passkey.prove(call)).proof,
    selfie: (await takeSelfie(client, call, 'ann')).proof,
  };
  await client.server.submit({ ...call, proof, idempotencyKey: 'key' });
  return { receipt: await receiptOf(bank, id), jwks: await keysAt(url) };
}

test.each([
  [true, 'software-key'],
  [false, 'webauthn'],
])('a receipt lists each step with its evidence (with a signer: %s)', async (hasSigner, kind) => {
  const { receipt, jwks } = await approve(hasSigner);
  const checked = await verifyReceipt(receipt, jwks, { rpId: relyingParty.rpId });
  expect(checked).toMatchObject({
    ok: true,
    isDeviceSigned: true,
    areFramesSigned: hasSigner,
    passkey: { rpId: relyingParty.rpId },
    answer: { method: 'all', authlevel: 2 },
    evidence: { device: { kind } },
  });
  expect(
    checked.evidence.steps.map((step) => [step.name, step.proof_type, step.device?.kind, step.frames?.kind]),
  ).toEqual([
    ['pin', 'custom', undefined, undefined],
    ['password', 'password', undefined, undefined],
    ['device', 'webauthn', 'webauthn', undefined],
    ['selfie', 'selfie', undefined, hasSigner ? 'software-key' : undefined],
  ]);
  expect(describeReceipt(checked)).toMatch(/level 2: the method "all"\nSteps .* "pin": a code/);
  expect(await verifyReceipt(receipt, jwks, { rpId: 'other.example' })).toMatchObject({
    detail: 'wrong-rp-id',
  });
  // A checker that cannot check the steps does not vouch for them.
  const released = await loadRelease('7a8652c');
  expect(await released.verifyReceipt(receipt, jwks)).toMatchObject({ ok: false, reason: 'malformed' });
});

test('a step that the operator changes is found out', async () => {
  const { receipt, jwks } = await approve(true);
  const step = (index, changes) => (payload) =>
    Object.assign(payload.evidence.steps[index], changes(payload));
  const forgeries = [
    [changeLeaf(['evidence', 'steps', 2, 'device', 'statement']), 'invalid-device-signature'],
    [changeLeaf(['evidence', 'steps', 3, 'frames', 'signature']), 'invalid-device-signature'],
    [step(2, () => ({ device: undefined })), 'inconsistent'],
    [step(2, () => ({ proof_type: 'device-key' })), 'inconsistent'],
    [step(2, ({ evidence }) => ({ proof_type: 'software-key', device: evidence.device })), 'inconsistent'],
    [step(3, ({ evidence }) => ({ frames: evidence.device })), 'inconsistent'],
    [step(0, ({ evidence }) => ({ frames: evidence.steps[3].frames })), 'inconsistent'],
    [step(0, () => ({ proof_type: 'password' })), 'inconsistent'],
    [step(1, () => ({ proof_type: 'selfie' })), 'inconsistent'],
    [step(0, () => ({ name: 'password', proof_type: 'password' })), 'inconsistent'],
    [({ evidence }) => Object.assign(evidence, { device: evidence.steps[3].frames }), 'inconsistent'],
    [({ evidence }) => delete evidence.steps, 'inconsistent'],
    [({ answer }) => delete answer.method, 'inconsistent'],
    [({ answer }) => Object.assign(answer, { proof_type: 'none' }), 'inconsistent'],
  ];
  for (const [index, [change, reason]] of forgeries.entries())
    expect(await verifyReceipt(await forge(receipt, change), jwks), `${index}`).toMatchObject({ reason });
});
