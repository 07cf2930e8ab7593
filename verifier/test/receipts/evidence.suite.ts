import { verifyReceipt } from 'stepup-verifier/client';
import { expect, test } from 'vitest';
import { frameOf, selfieOptions } from '../support/authenticators.js';
import { enterpriseAt } from '../support/callers.js';
import { dump, newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { keysAt, receiptOf, receipts } from '../support/receipts.js';
import { advance, start, times } from '../support/start.js';

test("each level's receipt verifies after the credentials are gone, and no secret is kept", async () => {
  const database = await newDatabase();
  const { url, ann, bank } = await start(database, {
    receipts,
    requireSignature: true,
    selfie: selfieOptions,
  });
  const keys = await enrolAll(ann);
  const { tap } = phoneAt(url, keys);
  const ids = await times(5, () => bank.create());
  for (const [level, id] of ids.entries()) await tap(id, level);
  const enrolled = await ann.listCredentials();
  for (const credential of enrolled) await ann.revokeCredential(credential);

  for (const [level, id] of ids.entries()) {
    const { publicKey, createdAt, kind } = enrolled.find(
      (key) => key.kind === (level === 3 ? 'device-key' : 'software-key'),
    );
    const checked = await verifyReceipt(await receiptOf(bank, id), await keysAt(url));
    expect(checked).toMatchObject({
      ok: true,
      isDeviceSigned: true,
      request: { notification_uuid: id, user_id: 'ann', enterprise_id: 'bank', msg_id: 'pay-1' },
      answer: { authlevel: level, number_matched: false },
      evidence: {
        device: { kind, public_key: publicKey, enrolled_at: new Date(createdAt).toISOString() },
        refused_tries: [],
      },
    });
    expect(checked.evidence.frames !== undefined).toBe(level === 4);
  }
  const stored = await dump(database);
  for (const secret of [password, 'ann/straight', Buffer.from(frameOf('ann')).toString('base64')])
    expect(stored).not.toContain(secret);
});

test('it lists each refused try before the answer, and none after', async () => {
  const { url, ann, bank } = await start(await newDatabase(), { receipts, selfie: selfieOptions });
  const { tap, person } = phoneAt(url, await enrolAll(ann, false));
  const [id, began] = [await bank.create(), Date.now()];
  Object.assign(person, { face: 'bob', passwords: ['typo', password] });
  await tap(id, 4);
  await ann.answer(id, 'PAY', 'made up');
  await tap(id, 1);
  await ann.guess(id, 'late');
  const checked = await verifyReceipt(await receiptOf(bank, id), await keysAt(url));
  expect(checked).toMatchObject({
    ok: true,
    isDeviceSigned: false,
    evidence: { device: null, refused_count: 3 },
  });
  const tries = checked.evidence.refused_tries;
  expect(tries.map(({ at: _, ...rest }) => rest)).toEqual([
    { authlevel: 4, reason: 'face-mismatch' },
    { authlevel: 3, reason: 'not-verified', detail: 'invalid-proof' },
    { authlevel: 1, reason: 'wrong-password' },
  ]);
  const moments = [began, ...tries.map(({ at }) => Date.parse(at)), Date.parse(checked.answer.answered_at)];
  expect(moments).toEqual(moments.toSorted((a, b) => a - b));
});

test('past fifty, refused tries are only counted', async () => {
  const { url, ann, bank } = await start(await newDatabase(), { receipts });
  const id = await bank.create();
  await times(53, () => ann.answer(id, 'PAY', 'made up'));
  await ann.answer(id, 'STOP');
  const { evidence } = await verifyReceipt(await receiptOf(bank, id), await keysAt(url));
  expect([evidence.refused_tries.length, evidence.refused_count]).toEqual([50, 53]);
});

test.each([
  ['a made-up proof', 'answer', { action: 'PAY', proof: 'made up', idempotencyKey: 'k' }, {}],
  ['a wrong password', 'password-proof', { action: 'HOLD', password: 'typo' }, {}],
  ['a made-up nonce', 'selfie-finish', { action: 'TRUST', nonce: 'n', digest: 'AAAA' }, {}],
  ['no signature', 'password-proof', { action: 'HOLD', password }, { requireSignature: true }],
])('copies of a request with %s are one refused try', async (_, step, body, options) => {
  const { url, ann, bank } = await start(await newDatabase(), {
    receipts,
    allowSoftwareKeys: true,
    selfie: selfieOptions,
    ...options,
  });
  const { tap } = phoneAt(url, await enrolAll(ann));
  const id = await bank.create();
  await times(4, () => ann.post(id, step, { ...body, requestId: 'r1' }));
  await ann.post(id, step, { ...body, requestId: 'r2' });
  await tap(id, 0);
  const { evidence } = await verifyReceipt(await receiptOf(bank, id), await keysAt(url));
  expect([evidence.refused_tries.length, evidence.refused_count]).toEqual([2, 2]);
});

test.each([true, false])(
  "noise does not push out the person's own wrong password (requireSignature: %s)",
  async (requireSignature) => {
    const { url, ann, bank } = await start(await newDatabase(), {
      receipts,
      requireSignature,
      selfie: selfieOptions,
    });
    const { tap, person } = phoneAt(url, await enrolAll(ann, requireSignature));
    const id = await bank.create();
    await times(55, () => ann.answer(id, 'PAY', 'made up'));
    person.passwords.unshift('typo', 'typo');
    await tap(id, 1);
    const { evidence } = await verifyReceipt(await receiptOf(bank, id), await keysAt(url));
    expect([evidence.refused_tries.length, evidence.refused_count]).toEqual([50, 57]);
    expect(evidence.refused_tries.slice(-3).map(({ authlevel }) => authlevel)).toEqual([3, 1, 1]);
  },
);

test('only an answer has a receipt, and only for its own enterprise', async () => {
  const { url, ann, bank } = await start(await newDatabase(), { receipts });
  const [answered, cancelled, pending] = await times(3, () => bank.create());
  const expired = await bank.create({ expires_in: 15 });
  await ann.answer(answered, 'STOP');
  await bank.cancel(cancelled);
  advance(20_000);
  const codeOf = async (caller, id) => (await caller.call('GET', `/receipts/${id}`)).error_code;
  expect([
    await codeOf(bank, `%20${answered.toUpperCase()}`),
    await codeOf(bank, pending),
    await codeOf(bank, cancelled),
    await codeOf(bank, expired),
    await codeOf(enterpriseAt(url, 'shop'), answered),
    await codeOf(enterpriseAt(url, 'bank', 'wrong'), answered),
  ]).toEqual([undefined, 3502, 3620, 3565, 3558, 3527]);
});
