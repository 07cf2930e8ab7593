import { codeMethod } from 'stepup-engine/methods';
import { describe, expect, test } from 'vitest';
import { settle, wrongPassword } from '../support/engine.js';
import { createPinAdapter, failed, startWithMethods } from './support.js';

const start = (adapter = createPinAdapter(), options) =>
  startWithMethods({ pin: codeMethod(adapter, options) });
const never = () => new Promise(() => {});

describe('a PIN', () => {
  test('is asked for under the name of its method, and its proof is sent', async () => {
    const adapter = createPinAdapter();
    const engine = await start(adapter);
    const outcome = engine.tap('pin');
    expect(engine.attempt()).toMatchObject({
      state: 'customCheck',
      step: 'pin',
      question: { name: 'pin', code: { isSent: false, canResend: false } },
      attemptsLeft: 3,
      retry: false,
      canSkipStep: false,
    });
    expect(engine.stepUp.answer('1234')).toBe(true);
    expect(engine.attempt()).toMatchObject({ state: 'customCheck', step: 'pin', attemptsLeft: 3 });
    expect(engine.attempt().question).toBeUndefined();
    expect(await outcome).toEqual({ notificationId: 'n1', action: 'pin', authlevel: 2, status: 'submitted' });
    expect(adapter.calls).toMatchObject([
      { code: '1234', action: { method: 'pin' }, signal: { aborted: true } },
    ]);
    expect(engine.called()).not.toContain('authorize');
    expect(engine.sentProofs()).toEqual(['pin-proof']);
  });

  test.each([undefined, 2])('is asked again while attempts remain (maxAttempts %s)', async (maxAttempts) => {
    const engine = await start(undefined, { maxAttempts });
    const outcome = engine.tap('pin');
    for (let left = (maxAttempts ?? 3) - 1; left > 0; left--) {
      await engine.answer('0000');
      expect(engine.attempt()).toMatchObject({ question: { name: 'pin' }, attemptsLeft: left, retry: true });
    }
    await engine.answer('0000');
    expect(await outcome).toMatchObject(failed('attempts-exhausted'));
    expect(await engine.tap('pin')).toMatchObject(failed('attempts-exhausted'));
    expect(engine.sentProofs()).toEqual([]);
  });

  test('keeps its count from tap to tap, apart from the password, and a cancelled check counts', async () => {
    const engine = await start({ verify: ({ code }) => (code === 'slow' ? never() : wrongPassword) });
    for (const [code, left] of [
      ['0000', 3],
      ['slow', 2],
    ]) {
      engine.tap('pin');
      expect(engine.attempt().attemptsLeft).toBe(left);
      await engine.answer(code);
      engine.stepUp.cancel();
    }
    engine.tap('pin');
    expect(engine.attempt().attemptsLeft).toBe(1);
    engine.stepUp.cancel();
    engine.tap('L1');
    expect(engine.attempt().attemptsLeft).toBe(3);
  });

  test('is locked for as long as its adapter says, and then has all its attempts again', async () => {
    const engine = await start({
      verify: () => ({ ok: false, reason: 'attempts-exhausted', retryAfterMs: 60_000 }),
    });
    const outcome = engine.tap('pin');
    await engine.answer('0000');
    expect(await outcome).toMatchObject(failed('attempts-exhausted', { retryAfterMs: 60_000 }));
    await engine.advance(59_000);
    expect(await engine.tap('pin')).toMatchObject(failed('attempts-exhausted', { retryAfterMs: 1000 }));
    await engine.advance(1000);
    engine.tap('pin');
    expect(engine.attempt().attemptsLeft).toBe(3);
  });

  test('takes no empty answer, no password and no second answer to one question', async () => {
    const adapter = createPinAdapter();
    const engine = await start(adapter);
    expect(engine.stepUp.answer('1234')).toBe(false);
    expect([engine.stepUp.resendCode(), engine.stepUp.skipStep()]).toEqual([false, false]);
    const accepted = [];
    engine.stepUp.subscribe(({ attempt }) => {
      if (!attempt?.question || attempt.retry) return;
      const { answer, setPassword, resendCode, skipStep } = engine.stepUp;
      accepted.push(
        answer(''),
        answer(1234),
        setPassword('1234'),
        resendCode(),
        skipStep(),
        answer('0'),
        answer('1'),
      );
    });
    engine.tap('pin');
    await settle();
    expect(accepted).toEqual([false, false, false, false, false, true, false]);
    expect(adapter.calls.map(({ code }) => code)).toEqual(['0']);
  });

  test('shows its own count while it is being checked', async () => {
    const engine = await start({ verify: never }, { maxAttempts: 5 });
    engine.tap('pin');
    await engine.answer('0000');
    expect(engine.attempt()).toMatchObject({ attemptsLeft: 5, retry: false });
    expect(engine.stepUp.resendCode()).toBe(false);
  });

  test('is not taken by a level that has no method', async () => {
    const engine = await start();
    engine.tap('L1');
    expect(engine.stepUp.answer('1234')).toBe(false);
  });

  test('is never offered again, however long the person waits', async () => {
    const engine = await start(createPinAdapter({ send: () => ({ ok: true, sent: false }) }));
    engine.tap('pin');
    await engine.advance(60_000);
    expect(engine.attempt().question.code).toEqual({ isSent: false, canResend: false });
  });
});

describe('a one-time code', () => {
  async function startSending(...results) {
    const sends = [];
    const engine = await start(createPinAdapter({ send: async (call) => results[sends.push(call) - 1] }));
    const outcome = engine.tap('pin');
    expect(engine.attempt().question).toBeUndefined();
    await settle();
    return { engine, sends, outcome };
  }

  test.each([
    [{ ok: true }, 30_000],
    [{ ok: true, resendAfterMs: 5000 }, 5000],
    [{ ok: true, resendAfterMs: -1 }, 30_000],
    [{ ok: true, resendAfterMs: '5' }, 30_000],
    [{ ok: true, resendAfterMs: Infinity }, 30_000],
  ])(
    'after %j, can be sent again in %i ms, and a wrong code does not restart the wait',
    async (result, waitMs) => {
      const { engine, sends, outcome } = await startSending(result, { ok: true });
      await engine.advance(waitMs - 1);
      await engine.answer('0000');
      expect(engine.attempt().question.code).toEqual({ isSent: true, canResend: false });
      expect(engine.stepUp.resendCode()).toBe(false);
      await engine.advance(1);
      expect(engine.attempt().question.code.canResend).toBe(true);
      expect(engine.stepUp.resendCode()).toBe(true);
      await settle();
      expect(sends).toMatchObject([{ action: { method: 'pin' } }, { notification: { id: 'n1' } }]);
      expect(engine.attempt()).toMatchObject({
        attemptsLeft: 2,
        retry: false,
        question: { code: { canResend: false } },
      });
      await engine.answer('1234');
      expect(await outcome).toMatchObject({ status: 'submitted' });
    },
  );

  test("shows the server's count from the start, and is not asked for when none is left", async () => {
    expect((await startSending({ ok: true, attemptsLeft: 1 })).engine.attempt().attemptsLeft).toBe(1);
    const { outcome } = await startSending({ ok: true, attemptsLeft: 0 });
    expect(await outcome).toMatchObject(failed('attempts-exhausted'));
  });

  test.each([
    [
      'is refused',
      () => ({ ok: false, reason: 'refused', detail: 'rate-limited', retryAfterMs: 7000 }),
      0,
      7000,
    ],
    ['is unavailable', () => ({ ok: false, reason: 'refused', detail: 'unavailable' }), 0, 30_000],
    ['throws', () => Promise.reject(new Error('offline')), 0, 30_000],
    ['gets no reply', never, 30_000, 30_000],
  ])('can still be typed when sending another %s', async (_, resend, replyMs, waitMs) => {
    const sends = [() => ({ ok: true }), resend];
    const engine = await start(createPinAdapter({ send: async () => sends.shift()() }));
    const outcome = engine.tap('pin');
    await settle();
    await engine.advance(30_000);
    engine.stepUp.resendCode();
    await settle();
    await engine.advance(replyMs + waitMs - 1);
    expect(engine.attempt().question.code).toEqual({ isSent: true, canResend: false });
    await engine.advance(1);
    expect(engine.attempt().question.code.canResend).toBe(true);
    await engine.answer('1234');
    expect(await outcome).toMatchObject({ status: 'submitted' });
  });

  test.each([
    { ok: false, reason: 'attempts-exhausted' },
    { ok: false, reason: 'expired' },
    { ok: false, reason: 'refused', detail: 'unauthenticated' },
  ])('ends when sending another is refused with %j', async ({ ok, ...refusal }) => {
    const { engine, outcome } = await startSending({ ok: true }, { ok, ...refusal });
    await engine.advance(30_000);
    engine.stepUp.resendCode();
    expect(await outcome).toMatchObject({ status: 'failed', ...refusal });
  });

  test('is not proved by being sent', async () => {
    const { engine, outcome } = await startSending({ ok: true, proof: 'from-send' });
    await engine.advance(300_000);
    expect(await outcome).toMatchObject(failed('timeout'));
    expect(engine.sentProofs()).toEqual([]);
  });

  test.each([
    [{ ok: false, reason: 'refused', detail: 'unavailable' }, failed('refused', { detail: 'unavailable' })],
    [{ ok: false, reason: 'refused', detail: 'rate-limited' }, failed('refused', { detail: 'rate-limited' })],
    [undefined, failed('adapter-error')],
  ])('that could not be sent (%j) ends the attempt', async (result, expected) => {
    expect(await (await startSending(result)).outcome).toMatchObject(expected);
  });
});
