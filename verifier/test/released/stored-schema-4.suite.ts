// What holds for the rows that schema 1 could not store. make/databases.ts says who did what.
import { createPrivateKey } from 'node:crypto';
import { verifyReceipt } from 'stepup-verifier/client';
import { expect, test, vi } from 'vitest';
import { advance, eventually } from '../support/start.js';
import { signer } from './authenticators.js';
import { fetchOf, otherNumber, vendorOptions } from './host.js';
import { loadRelease } from './load-release.js';
import { createPhone, useVendor } from './phone.js';
import { restoreRelease } from './restore.js';
import { openReleased } from './stored.js';

const readPayload = (receipt) => JSON.parse(`${Buffer.from(receipt.split('.')[1], 'base64url')}`);

async function open(changes = {}) {
  const database = await restoreRelease('7a8652c');
  const key = createPrivateKey({ key: database.facts.receiptKey, format: 'jwk' });
  const receipts = { signingKeys: [key.export({ format: 'pem', type: 'pkcs8' })] };
  const opened = await openReleased(database, { receipts, requireSignature: true, ...changes });
  const { ids, jwks, bank, step, verifier } = opened;
  const today = await loadRelease('today');
  return {
    ...opened,
    openPhone: (options) => createPhone(today, fetchOf(verifier), { user: 'dan', signer, ...options }),
    /** Sends a request of the released app, byte for byte. */
    deliver: (name, sent, who = 'dan') => step(ids[name], sent.step, sent.body, who),
    fetchReceipt: async (name) => verifyReceipt((await bank(`/receipts/${ids[name]}`)).receipt, jwks),
  };
}

test('each receipt that the release issued still holds, and one issued today says the same', async () => {
  const { ids, records, receipts, jwks, fetchReceipt } = await open();
  expect(Object.keys(receipts)).toHaveLength(18);
  for (const [name, receipt] of Object.entries(receipts)) {
    const { iat: _, ...payload } = readPayload(receipt);
    const isDeviceSigned = records[ids[name]].is_ds_verified;
    const expected = { ...payload, ok: true, format: 'stepup-receipt-1', isDeviceSigned };
    expect(await verifyReceipt(receipt, jwks), name).toMatchObject(expected);
    expect(await fetchReceipt(name), name).toMatchObject(expected);
  }
});

test('a signed answer that was on its way spends its proof, and the refused try is in its receipt', async () => {
  const { sent, deliver, fetchReceipt } = await open();
  const refusals = { 1: [{ reason: 'wrong-password' }], 3: [], 4: [] };
  for (const [level, refused_tries] of Object.entries(refusals)) {
    const name = `unsent-${level}`;
    expect(await deliver(name, sent[name].at(-1))).toMatchObject({ ok: true, is_ds_verified: true });
    expect(await fetchReceipt(name)).toMatchObject({
      ok: true,
      isDeviceSigned: true,
      answer: { action: `L${level}`, number_matched: true },
      evidence: { refused_tries, ...(level === '4' && { frames: { kind: 'software-key' } }) },
    });
  }
});

test('a copy of a password or a signature that the release judged gets its reply, and is not judged again', async () => {
  const verifyPassword = vi.fn(() => true);
  const { sent, deliver } = await open({ verifyPassword });
  for (const name of ['unsent-1', 'unsent-3'])
    for (const copy of sent[name].filter(({ step }) => step.endsWith('-proof')))
      expect(await deliver(name, copy)).toEqual(copy.reply);
  expect(verifyPassword).not.toHaveBeenCalled();
});

test('two wrong numbers still count, and their copies add nothing', async () => {
  const { ids, sent, numbers, deliver, openPhone, status } = await open();
  const id = ids['wrong-twice'];
  for (const copy of sent['wrong-twice'])
    expect(await deliver('wrong-twice', copy)).toMatchObject({ detail: 'wrong-number' });
  expect(await status(id)).toMatchObject({ status: 'ACTIVE' });
  await openPhone().tap(id, 0, { number: otherNumber(numbers['wrong-twice']) });
  expect(await status(id)).toMatchObject({ status: 'CANCELLED', cancel_reason: 'wrong-number' });
});

test("the stored number and the signer's key answer a request", async () => {
  const { ids, numbers, openPhone, fetchReceipt } = await open();
  const number = numbers['wrong-twice'];
  expect(await openPhone().tap(ids['wrong-twice'], 0, { number })).toMatchObject({ status: 'submitted' });
  expect(await fetchReceipt('wrong-twice')).toMatchObject({
    isDeviceSigned: true,
    evidence: { refused_count: 2, refused_tries: [{ detail: 'wrong-number' }, { detail: 'wrong-number' }] },
  });
});

test("a bank's idempotency key gets the first reply", async () => {
  const { ids, numbers, createWithNumber } = await open();
  const name = 'signed-0';
  const again = await createWithNumber({ msg_id: name, user_id: 'dan' }, { 'idempotency-key': name });
  expect(again).toEqual({ id: ids[name], number: numbers[name] });
});

test('the queued pushes are sent, and no other', async () => {
  const sendPush = vi.fn();
  const { ids, status } = await open({ sendPush });
  advance(60_000);
  await eventually(async () => {
    for (const id of [ids.bob, ids.cat])
      expect(await status(id)).toMatchObject({ delivery_status: 'NOTIFIED' });
  });
  const pushes = sendPush.mock.calls.map(([push]) => push).sort((a, b) => a.userId.localeCompare(b.userId));
  expect(pushes).toMatchObject(
    ['bob', 'cat'].map((userId) => ({ userId, notificationId: ids[userId], subject: 'Example Bank' })),
  );
});

test('a flood and a report still hold pushes back', async () => {
  const withheld = {};
  function log({ event, userId, reason }) {
    if (event === 'push-withheld') withheld[userId] = reason;
  }
  const { create } = await open({ sendPush() {}, log });
  for (const user_id of ['flo', 'gus']) await create({ user_id });
  await eventually(() => expect(withheld).toEqual({ flo: 'flood', gus: 'muted' }));
});

test('the queued erasure reaches the vendor, and the face that replaced it stays', async () => {
  const [erase, verify] = [vi.fn(), vi.fn(async () => ({ ok: true }))];
  const { unerased, verifier, create, openPhone } = await open(vendorOptions({ erase, verify }));
  advance(60_000);
  await eventually(async () => expect(await verifier.metrics()).toMatchObject({ pendingErasures: 0 }));
  expect(erase.mock.calls.map(([{ faceId }]) => faceId)).toEqual(unerased);

  const phone = openPhone({ user: 'eve', signer: undefined, selfie: useVendor });
  const id = await create({ user_id: 'eve', ds_required: false });
  expect(await phone.tap(id, 4)).toMatchObject({ status: 'submitted' });
  expect(unerased).not.toContain(verify.mock.calls[0][0].faceId);
});

test("a vendor's session that the release opened can be finished", async () => {
  const { ids, sent, step, deliver } = await open({ ...vendorOptions(), requireSignature: false });
  const { proof } = await deliver('session', sent.session.at(-1), 'eve');
  const answer = { action: 'L4', proof, idempotencyKey: 'new' };
  expect(await step(ids.session, 'answer', answer, 'eve')).toMatchObject({ ok: true });
});
