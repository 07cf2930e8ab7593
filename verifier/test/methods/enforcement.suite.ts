import { expect, test, vi } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password, requestWith } from '../support/host.js';
import { methodButtons, pin, proveCode, startMethods } from '../support/methods.js';
import { advance, eventually, receiver, start, times } from '../support/start.js';

const invalidProof = { reason: 'not-verified', detail: 'invalid-proof' };

async function begin(options?) {
  const database = await newDatabase();
  const rig = await startMethods(database, options);
  const device = await enrolDevice(rig.ann);
  const { id } = await rig.ask();
  const provers = {
    password: (action, at) => rig.ann.guess(at, password, action),
    device: async (action, at) => device.authenticate(await rig.ann.tap(at, action)),
    pin: (action, at) => proveCode(rig.ann, at, action, pin, 'pin'),
  };
  /** Passes steps for a button, and resolves the answer's proof. */
  async function pass(action, steps, at = id) {
    const proofs = {};
    for (const step of steps) {
      proofs[step] = (await provers[step](action, at)).proof;
      expect(proofs[step], step).toBeTypeOf('string');
    }
    return proofs;
  }
  return { ...rig, id, pass, device, database };
}

test('generateRVN refuses an unknown method with the known names, and lists a known one as it came', async () => {
  const { bank, ann } = await begin();
  expect(await bank.generate(requestWith({ actions: methodButtons(['card']) }))).toMatchObject({
    error_code: 3502,
    error_message: expect.stringContaining('"pin", "sms", "strong"'),
  });
  const { notifications } = await ann.server.getNotifications({});
  expect(notifications[0].actions[0]).toEqual({
    label: 'pin',
    action: 'pin',
    authlevel: '2',
    authenticator: 'pin',
  });
});

test.each([
  ['without verifyCustom', undefined],
  ['with a verifyCustom that passes anything', vi.fn(() => true)],
])("%s, the app's word answers no method", async (_, verifyCustom) => {
  const { ann, id, expectUnanswered } = await begin({ verifyCustom });
  for (const action of ['pin', 'strong', 'handy'])
    for (const proof of [undefined, null, true, pin, {}, [], { pin }, { password: true, device: true }])
      expect(await ann.answer(id, action, proof)).toMatchObject(invalidProof);
  await expectUnanswered(id);
  expect(verifyCustom?.mock.calls ?? []).toEqual([]);
});

test('of all sets of steps, exactly those that satisfy the method are taken', async () => {
  const { ann, ask, pass } = await begin();
  const taken = [];
  for (let bits = 0; bits < 8; bits++) {
    const steps = ['pin', 'password', 'device'].filter((_, index) => bits & (1 << index));
    const { id } = await ask();
    if ((await ann.answer(id, 'nested', await pass('nested', steps, id))).ok) taken.push(steps.join('+'));
  }
  expect(taken).toEqual(['pin+password', 'pin+device', 'pin+password+device']);
});

test('a ticket counts only as its own step, for its own button, request and user', async () => {
  const { ann, bob, id, ask, pass, expectUnanswered } = await begin();
  const own = await pass('strong', ['password', 'device']);
  const others = [
    own.device,
    (await pass('strong', ['device'])).device,
    (await pass('handy', ['password'])).password,
    (await pass('HOLD', ['password'])).password,
    (await pass('strong', ['password'], (await ask()).id)).password,
    (await bob.guess((await ask({}, 'bob')).id, password, 'strong')).proof,
  ];
  for (const other of others)
    expect(await ann.answer(id, 'strong', { ...own, password: other })).toMatchObject(invalidProof);
  expect(await ann.answer(id, 'strong', own.password)).toMatchObject(invalidProof);
  expect(await ann.answer(id, 'HOLD', own.password)).toMatchObject(invalidProof);
  await expectUnanswered(id);
  expect(await ann.answer(id, 'strong', own)).toMatchObject({ ok: true });
});

test('a route serves only the steps that the method contains', async () => {
  const { ann, id, methods } = await begin();
  const replies = [
    await ann.guess(id, password, 'pin'),
    await ann.post(id, 'device-challenge', { action: 'face', kind: 'device-key' }),
    await ann.post(id, 'selfie-challenge', { action: 'strong' }),
    await ann.post(id, 'code-send', { action: 'pin', method: 'sms' }),
    await proveCode(ann, id, 'strong', pin, 'pin'),
    await proveCode(ann, id, 'strong', pin, 'password'),
    await proveCode(ann, id, 'nested', pin, 'handy'),
    await proveCode(ann, id, 'ASK', pin, 'pin'),
    await proveCode(ann, id, 'HOLD', pin, 'pin'),
  ];
  expect(replies.map(({ detail }) => detail)).toEqual(Array(9).fill('wrong-method'));
  expect([methods.pin.verify.mock.calls, methods.sms.send.mock.calls]).toEqual([[], []]);
});

test("a password in a method counts toward the password's own lock, which voids the steps that passed", async () => {
  const { ann, id, pass } = await begin();
  const proof = await pass('strong', ['password', 'device']);
  for (const action of ['strong', 'HOLD', 'handy']) await ann.guess(id, 'wrong', action);
  for (const action of ['HOLD', 'strong'])
    expect(await ann.guess(id, password, action)).toMatchObject({ detail: 'password-locked' });
  expect(await ann.answer(id, 'strong', proof)).toMatchObject(invalidProof);
});

test('revoking a key voids its step, and a step that is not needed does not spoil the others', async () => {
  const { ann, bank, id, pass, verifier, device } = await begin();
  const [strong, handy] = [
    await pass('strong', ['password', 'device']),
    await pass('handy', ['device', 'password']),
  ];
  await verifier.revokeCredential('ann', device.id);
  expect(await ann.answer(id, 'strong', strong)).toMatchObject(invalidProof);
  expect(await ann.answer(id, 'handy', handy)).toMatchObject({ ok: true, is_ds_verified: false });
  expect((await bank.status(id)).steps).toEqual([{ name: 'password', proof_type: 'password' }]);
});

test('a key that was enrolled after the request cannot pass its step', async () => {
  const { ann, id } = await begin();
  const late = await enrolDevice(ann);
  expect(await late.authenticate(await ann.tap(id, 'handy'))).toMatchObject({ detail: 'invalid-signature' });
});

test('a first step outlasts the later ones, and a step that is enough alone lasts as any proof', async () => {
  const { ann, id, ask, pass } = await begin();
  const late = await ask();
  const [first, alone] = [await pass('strong', ['password']), await pass('handy', ['password'])];
  const stale = await pass('strong', ['password'], late.id);
  advance(300_000);
  expect(await ann.answer(id, 'handy', alone)).toMatchObject(invalidProof);
  expect(await ann.answer(id, 'strong', { ...first, ...(await pass('strong', ['device'])) })).toMatchObject({
    ok: true,
  });
  advance(120_000);
  const proof = { ...stale, ...(await pass('strong', ['device'], late.id)) };
  expect(await ann.answer(late.id, 'strong', proof)).toMatchObject(invalidProof);
});

test('copies of an answer on two instances all succeed, and use the tickets up', async () => {
  const { ann, id, pass, database } = await begin();
  const other = await startMethods(database);
  const proof = await pass('strong', ['password', 'device']);
  const replies = await times(6, (index) => (index % 2 ? ann : other.ann).answer(id, 'strong', proof, 'key'));
  expect(replies.map(({ ok }) => ok)).toEqual(Array(6).fill(true));
  expect(await database.query("select hash from stepup_tickets where purpose = 'proof'")).toEqual([]);
});

test('a ticket that is voided after it was read stops the answer, and the other tickets are kept', async () => {
  const { ann, id, pass, database, device, verifier, expectUnanswered } = await begin();
  const proof = await pass('strong', ['password', 'device']);
  // No hook runs between the read and the commit, so the revocation is put there.
  const { Tickets } = await import('../../src/storage/tickets.js');
  const { read } = Tickets.prototype;
  const spy = vi.spyOn(Tickets.prototype, 'read').mockImplementation(async function (...args) {
    const ticket = await read.apply(this, args);
    if (args[2] === proof.device) await verifier.revokeCredential('ann', device.id);
    return ticket;
  });
  expect(await ann.answer(id, 'strong', proof).finally(() => spy.mockRestore())).toMatchObject(invalidProof);
  await expectUnanswered(id);
  expect(await database.query("select hash from stepup_tickets where purpose = 'proof'")).toHaveLength(1);
});

test('a method that has left the options, or has gained a step, takes no earlier proof', async () => {
  const { id, pass, database, expectUnanswered } = await begin();
  const proof = await pass('pin', ['pin']);
  const { ann } = await start(database);
  const unknown = { reason: 'unsupported', detail: 'unknown-method' };
  expect(await proveCode(ann, id, 'pin', pin)).toMatchObject(unknown);
  expect(await ann.guess(id, password, 'handy')).toMatchObject(unknown);
  for (const given of [proof, undefined]) expect(await ann.answer(id, 'pin', given)).toMatchObject(unknown);
  const stricter = await startMethods(database, { methods: { handy: { allOf: ['device', 'password'] } } });
  expect(await stricter.ann.answer(id, 'handy', await pass('handy', ['password']))).toMatchObject(
    invalidProof,
  );
  await expectUnanswered(id);
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
});

test('under requireSignature a device step signs the answer as at level 3, but no other step and no number', async () => {
  const { ann, bank, id, ask, pass } = await begin({ requireSignature: true });
  const unsigned = { detail: 'signature-required' };
  expect(await ann.guess(id, password, 'handy')).toMatchObject(unsigned);
  expect(await proveCode(ann, id, 'pin', pin)).toMatchObject(unsigned);
  expect(await ann.post(id, 'code-send', { action: 'sms', method: 'sms' })).toMatchObject(unsigned);
  const numbered = await ask({ match_number: true });
  const challenge = { action: 'handy', kind: 'device-key', number: numbered.number };
  expect(await ann.post(numbered.id, 'device-challenge', challenge)).toMatchObject(unsigned);
  expect(await ann.answer(id, 'handy', await pass('handy', ['device']))).toMatchObject({ ok: true });
  expect(await bank.status(id)).toMatchObject({ is_ds_verified: true });
});

test('the status record, the callback and the history name the method', async () => {
  const { ann, bank, pass, device } = await begin();
  const { url, received } = await receiver();
  const id = await bank.create({ actions: methodButtons(['strong']), callback_url: url });
  await ann.answer(id, 'strong', await pass('strong', ['password', 'device'], id));
  const steps = [
    { name: 'password', proof_type: 'password' },
    { name: 'device', proof_type: 'device-key' },
  ];
  const record = {
    method: 'strong',
    authenticator: 'Custom',
    steps,
    credential_id: device.id,
    is_ds_verified: true,
  };
  expect(await bank.status(id)).toMatchObject(record);
  await eventually(() => expect(received).toMatchObject([{ record }]));
  expect((await ann.getHistory()).history).toMatchObject([{ method: 'strong', signing_status: 'Verified' }]);
});
