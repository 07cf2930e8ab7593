import { statementOf } from 'stepup-verifier';
import { describe, expect, test, vi } from 'vitest';
import { enrolDevice, newKey } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { password } from '../support/host.js';
import { phoneAt } from '../support/phone.js';
import { start } from '../support/start.js';

test("level 2's hook is never asked about another level, and its no says why", async () => {
  const verifyCustom = vi.fn(({ proof }) => proof === 'right');
  const { ann, bank, expectUnanswered } = await start(undefined, { verifyCustom });
  const id = await bank.create();
  for (const action of ['HOLD', 'PAY', 'TRUST'])
    expect(await ann.answer(id, action, 'right')).toMatchObject({ detail: 'invalid-proof' });
  expect(verifyCustom).not.toHaveBeenCalled();
  expect(await ann.answer(id, 'ASK', 'wrong')).toMatchObject({
    detail: 'invalid-proof',
    message: expect.stringContaining("host's own"),
  });
  await expectUnanswered(id);
});

test("a level-2 verdict is remembered for one request's copies, and for no other", async () => {
  const verifyCustom = vi.fn().mockReturnValueOnce(false).mockReturnValue(true);
  const { ann, bank } = await start(undefined, { verifyCustom });
  const id = await bank.create();
  const send = (requestId) => ann.post(id, 'answer', { action: 'ASK', idempotencyKey: 'k', requestId });
  expect([await send('r1'), await send('r1'), await send('r2')]).toMatchObject([
    { ok: false },
    { ok: false },
    { ok: true },
  ]);
});

test.each([
  ['cancelled', ({ bank }, id) => bank.cancel(id)],
  ['reported', ({ ann }, id) => ann.report({ notificationId: id })],
])('a request that was %s gets no password judged and no answer', async (detail, end) => {
  const rig = await start();
  const id = await rig.bank.create();
  await end(rig, id);
  const refusal = { reason: 'refused', detail };
  expect([await rig.ann.guess(id, password), await rig.ann.answer(id, 'STOP')]).toMatchObject([
    refusal,
    refusal,
  ]);
});

describe('under requireSignature', () => {
  test('a signature without a request id is none, since its request could be judged again', async () => {
    const { ann, bank } = await start(undefined, { requireSignature: true });
    const signer = await enrolDevice(ann, newKey(), 'software-key');
    const { notification, action } = await ann.tap(await bank.create(), 'STOP');
    const requestSignature = signer.sign(statementOf(notification, action, 'answer:'));
    const reply = await ann.post(notification.id, 'answer', {
      action: 'STOP',
      idempotencyKey: 'k',
      requestSignature,
    });
    expect(reply).toMatchObject({ detail: 'signature-required' });
  });

  test('an overheard level-2 answer buys no second guess, however late', async () => {
    const database = await newSqlite();
    const verifyCustom = ({ proof }) => proof === 'right';
    const { ann, bank } = await start(database, { requireSignature: true, verifyCustom });
    const signer = await enrolDevice(ann, newKey(), 'software-key');
    const { notification, action } = await ann.tap(await bank.create(), 'ASK');
    const requestSignature = signer.sign(statementOf(notification, action, 'answer:r1'));
    const send = (proof) =>
      ann.post(notification.id, 'answer', {
        action: 'ASK',
        idempotencyKey: 'k',
        requestId: 'r1',
        requestSignature,
        proof,
      });
    await send('wrong');
    await database.query(
      `delete from stepup_tickets where expires_at <= ${Date.now() + 3_000_000} returning hash`,
    );
    expect(await send('right')).toMatchObject({ detail: 'invalid-proof' });
  });

  test('a device key can be the signer, and a software key that passes level 3 needs none', async () => {
    const { url, ann, bank } = await start(undefined, { requireSignature: true, allowSoftwareKeys: true });
    const [signer, software] = [await enrolDevice(ann), await enrolDevice(ann, newKey(), 'software-key')];
    expect(await phoneAt(url, { signer }).tap(await bank.create(), 0)).toMatchObject({ status: 'submitted' });
    const id = await bank.create();
    const { proof } = await software.authenticate(await ann.tap(id, 'PAY'));
    expect(await ann.answer(id, 'PAY', proof)).toMatchObject({ is_ds_verified: true });
  });
});
