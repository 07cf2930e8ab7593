import { describe, expect, test, vi } from 'vitest';
import { dump, newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { pin, proveCode, sendCode, startMethods } from '../support/methods.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { advance, times } from '../support/start.js';

const locked = { reason: 'attempts-exhausted', detail: 'code-locked', attemptsLeft: 0 };
const limited = { reason: 'refused', detail: 'rate-limited' };

async function begin(options?) {
  const database = await newDatabase();
  const rig = await startMethods(database, options);
  return { ...rig, ...(await rig.ask()), database };
}

describe('a code', () => {
  test("is judged by the host's hook, and its proof records the answer", async () => {
    const { ann, bank, id, methods } = await begin();
    const call = await ann.tap(id, 'pin');
    const { proof } = await ann.method('pin').verify({ ...call, code: pin });
    expect(methods.pin.verify.mock.calls).toMatchObject([
      [
        {
          userId: 'ann',
          code: pin,
          method: 'pin',
          notificationId: id,
          action: { authlevel: 2, method: 'pin' },
        },
      ],
    ]);
    expect(await ann.server.checkAnswer({ ...call, idempotencyKey: 'k' })).toBeUndefined();
    expect(await ann.server.submit({ ...call, proof, idempotencyKey: 'k' })).toMatchObject({ ok: true });
    expect(await ann.server.checkAnswer({ ...call, idempotencyKey: 'k' })).toMatchObject({ ok: true });
    expect(await bank.status(id)).toMatchObject({ authlevel: 2, method: 'pin', proof_type: 'custom' });
  });

  test('is counted and locked for each user and method, until the lock ends', async () => {
    const { ann, bob, id, ask, verifier, methods } = await begin();
    const { proof } = await proveCode(ann, id, 'pin', pin);
    expect(await proveCode(ann, id, 'pin', '1')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 2 });
    expect(await sendCode(ann, id, 'pin')).toEqual({ http: 200, ok: true, sent: false, attemptsLeft: 2 });
    // Another request, and another method that contains it, draw on the same attempts.
    expect(await proveCode(ann, (await ask()).id, 'nested', '2', 'pin')).toMatchObject({ attemptsLeft: 1 });
    expect(await proveCode(ann, id, 'pin', '3')).toMatchObject({ reason: 'attempts-exhausted' });
    expect(await proveCode(ann, id, 'pin', pin)).toMatchObject(locked);
    expect(await sendCode(ann, id, 'pin')).toMatchObject(locked);
    expect(methods.pin.verify).toHaveBeenCalledTimes(4);
    expect(await ann.answer(id, 'pin', proof)).toMatchObject({ detail: 'invalid-proof' });
    expect(await verifier.listLocks('ann')).toMatchObject([{ method: 'code:pin' }]);

    expect(await proveCode(ann, id, 'sms', 'x')).toMatchObject({ attemptsLeft: 2 });
    expect(await ann.guess(id, password)).toMatchObject({ ok: true });
    expect(await proveCode(bob, (await ask({}, 'bob')).id, 'pin', pin)).toMatchObject({ ok: true });
    advance(900_000);
    expect(await proveCode(ann, id, 'pin', pin)).toMatchObject({ ok: true });
  });

  test('cannot be guessed more often in parallel, on two instances', async () => {
    const { ann, id, database, methods } = await begin();
    const other = await startMethods(database, { methods });
    await times(12, (index) => proveCode(index % 2 ? ann : other.ann, id, 'pin', `${index}`));
    expect(methods.pin.verify).toHaveBeenCalledTimes(3);
  });

  test.each([
    ['a truthy value', () => 'yes', 403, 4],
    ['a throw', () => Promise.reject(new Error()), 503, 4],
    ['"unavailable"', () => 'unavailable', 503, 5],
  ])('does not pass on %s', async (_, verify, http, attemptsLeft) => {
    const { ann, id } = await begin({ methods: { pin: { verify, attempts: 5 } } });
    expect(await proveCode(ann, id, 'pin', pin)).toMatchObject({ http });
    expect(await sendCode(ann, id, 'pin')).toMatchObject({ attemptsLeft });
  });

  test('does not share the lock of enrolment, even under that name', async () => {
    const { ann, id } = await begin({ methods: { enrolment: { verify: () => false, attempts: 1 } } });
    expect(await proveCode(ann, id, 'enrolment', 'x')).toMatchObject({ reason: 'attempts-exhausted' });
    await enrolAll(ann, false);
  });

  test('reaches neither the log nor the database, and nor does the signed hash of it', async () => {
    const database = await newDatabase();
    const verify = vi.fn(() => true).mockImplementationOnce(({ code }) => Promise.reject(new Error(code)));
    const { ann, url, ask, logs } = await startMethods(database, {
      methods: { pin: { verify } },
      requireSignature: true,
    });
    const { signer } = await enrolAll(ann);
    const { id } = await ask();
    const fetch = vi.fn(globalThis.fetch);
    const adapter = phoneAt(url, { signer, fetch }).client.method('pin');
    const call = { ...(await ann.tap(id, 'pin')), code: pin };
    await expect(adapter.verify(call)).rejects.toMatchObject({ detail: 'unavailable' });
    expect(await adapter.verify(call)).toMatchObject({ ok: true });
    const { requestId, requestSalt } = JSON.parse(fetch.mock.calls[1][1].body);
    const kept = JSON.stringify(logs) + (await dump(database));
    for (const secret of [pin, requestId, requestSalt]) expect(kept).not.toContain(secret);
  });
});

describe('sending a one-time code', () => {
  test('waits out a gap, across instances and requests', async () => {
    const { ann, bob, id, ask, database, methods, inbox } = await begin();
    const other = await startMethods(database, { methods });
    const requests = await times(8, () => ask());
    const replies = await times(8, (index) => sendCode(index % 2 ? ann : other.ann, requests[index].id));
    expect(replies.filter(({ ok }) => ok)).toMatchObject([
      { sent: true, attemptsLeft: 3, resendAfterMs: 30_000 },
    ]);
    const refusal = replies.find(({ ok }) => !ok);
    expect(refusal).toMatchObject(limited);
    expect(refusal.retryAfterMs).toBeGreaterThan(0);
    expect(inbox).toHaveLength(1);
    expect(await sendCode(bob, (await ask({}, 'bob')).id)).toMatchObject({ sent: true });
    advance(30_000);
    expect(await sendCode(ann, id)).toMatchObject({ sent: true });
  });

  test('tells a second tap on the same button to wait for its code, and no other tap', async () => {
    const { ann, id, ask, inbox } = await begin();
    await sendCode(ann, id);
    advance(10_000);
    const again = await sendCode(ann, id);
    expect(again).toMatchObject({ ok: true, sent: true, attemptsLeft: 3 });
    expect(again.resendAfterMs).toBeLessThanOrEqual(20_000);
    expect(await sendCode(ann, (await ask()).id)).toMatchObject(limited);
    expect(inbox).toHaveLength(1);
  });

  test('stops at a cap, and starts afresh when that has passed', async () => {
    const { ann, id, ask, inbox } = await begin();
    for (const resendAfterMs of [30_000, 30_000, 30_000, 30_000, 900_000]) {
      expect(await sendCode(ann, id)).toMatchObject({ resendAfterMs });
      advance(30_000);
    }
    await sendCode(ann, id);
    expect(await sendCode(ann, (await ask()).id)).toMatchObject(limited);
    expect(inbox).toHaveLength(5);
    advance(870_000);
    expect(await sendCode(ann, id)).toMatchObject({ resendAfterMs: 30_000 });
  });

  test('is allowed at once after a right code, and not after a wrong one', async () => {
    const { ann, id, ask, inbox } = await begin();
    const next = await ask();
    await sendCode(ann, id);
    await proveCode(ann, id, 'sms', 'wrong');
    expect(await sendCode(ann, next.id)).toMatchObject(limited);
    await proveCode(ann, id, 'sms', inbox[0]);
    expect(await sendCode(ann, next.id)).toMatchObject({ sent: true, attemptsLeft: 3 });
  });

  test('counts when the hook fails, and happens once for copies of a request', async () => {
    const { ann, id, methods, inbox } = await begin();
    methods.sms.send.mockRejectedValueOnce(new Error());
    expect(await sendCode(ann, id)).toMatchObject({ http: 503 });
    expect(await sendCode(ann, id)).toMatchObject(limited);
    advance(30_000);
    const copies = await times(3, () =>
      ann.post(id, 'code-send', { action: 'sms', method: 'sms', requestId: 'a' }),
    );
    expect([copies.map(({ sent }) => sent), inbox.length]).toEqual([[true, true, true], 1]);
  });

  test('needs the number first, where the button has one', async () => {
    const { ann, ask, inbox } = await begin();
    const { id } = await ask({ match_number: true });
    expect(await sendCode(ann, id)).toMatchObject({ detail: 'number-required' });
    expect(inbox).toEqual([]);
  });
});

test('unlock lifts both the lock and the cap, and eraseUser leaves neither', async () => {
  const sms = { send() {}, verify: () => false, attempts: 1, maxSends: 1 };
  const { ann, id, verifier, database } = await begin({ methods: { sms } });
  await sendCode(ann, id);
  await proveCode(ann, id, 'sms', 'wrong');
  expect(await sendCode(ann, id)).toMatchObject(locked);
  expect(await verifier.listLocks('ann')).toMatchObject([{ method: 'code:sms' }, { method: 'send:sms' }]);
  await verifier.unlock('ann');
  expect(await sendCode(ann, id)).toMatchObject({ sent: true, attemptsLeft: 1 });
  await proveCode(ann, id, 'pin', pin);
  expect(await dump(database)).toContain('"ann"');
  await verifier.eraseUser('ann');
  expect(await dump(database)).not.toContain('"ann"');
});
