import { allOf, anyOf, codeMethod } from 'stepup-engine/methods';
import { describe, expect, test } from 'vitest';
import { settle, wrongPassword } from '../support/engine.js';
import { createPinAdapter, expiresAt, failed, startWithMethods } from './support.js';

const pass = (proof) => ({ ok: true, proof });
const refuse = (reason, detail) => ({ ok: false, reason, detail });
const passes = {
  verify: pass('password-proof'),
  authenticate: pass('device-proof'),
  validate: pass('selfie-proof'),
};
const start = (method, script = {}, options = {}) =>
  startWithMethods({ method, pin: codeMethod(createPinAdapter()) }, { ...passes, ...script }, options);
const stepCalls = (engine) => engine.called().filter((name) => name !== 'getNotifications');

describe('allOf', () => {
  test("asks for each step through its level's events and states, and sends every proof", async () => {
    const engine = await start(allOf('password', 'device', 'selfie', 'pin'));
    const seen = new Set();
    engine.stepUp.subscribe(({ attempt }) => attempt?.step && seen.add(`${attempt.step}: ${attempt.state}`));
    const outcome = engine.tap('method');
    expect(engine.stepUp.answer('1234')).toBe(false);
    expect(engine.stepUp.setIDVSelfieProcessStartConfirmation(true)).toBe(false);
    expect(engine.stepUp.skipStep()).toBe(false);
    expect(engine.stepUp.setPassword('correct horse')).toBe(true);
    await settle();
    expect(engine.stepUp.setIDVSelfieProcessStartConfirmation(true, { camera: 'back' })).toBe(true);
    await settle();
    await engine.answer('1234');

    expect(await outcome).toMatchObject({ status: 'submitted' });
    const about = { notificationId: 'n1', action: 'method' };
    expect(engine.questions).toEqual([{ ...about, attemptsLeft: 3, retry: false }, about]);
    expect([...seen]).toEqual([
      'password: passwordPrompt',
      'password: verifyingPassword',
      'device: deviceAuthentication',
      'selfie: selfieConfirmation',
      'selfie: selfieCapture',
      'selfie: liveness',
      'pin: customCheck',
    ]);
    expect(engine.calls.find(({ name }) => name === 'verify').password).toBe('correct horse');
    expect(engine.calls.find(({ name }) => name === 'capture').camera).toBe('back');
    expect(engine.sentProofs()).toEqual([
      { password: 'password-proof', device: 'device-proof', selfie: 'selfie-proof', pin: 'pin-proof' },
    ]);
  });

  test("calls a first device step within the tap, while the browser's user gesture lasts", async () => {
    const engine = await start(allOf('device', 'password'));
    engine.tap('method');
    expect(stepCalls(engine)).toEqual(['authenticate']);
  });

  test.each([
    [refuse('locked-out'), failed('locked-out')],
    [refuse('user-cancelled'), { status: 'cancelled', reason: 'user-cancelled' }],
    ['nonsense', failed('adapter-error')],
  ])('ends at the first step that does not pass (%j)', async (authenticate, expected) => {
    const engine = await start(allOf('password', 'device', 'pin'), { authenticate });
    engine.answerAll();
    expect(await engine.tap('method')).toMatchObject(expected);
    expect(stepCalls(engine)).toEqual(['verify', 'authenticate']);
  });

  test('asks for nothing if the app lacks the adapter of a step', async () => {
    const engine = await start(allOf('password', 'device'), {}, { device: undefined });
    expect(await engine.tap('method')).toMatchObject(failed('unsupported'));
    expect(engine.questions).toEqual([]);
  });

  test("shares the password's count with level 1, in both directions", async () => {
    const engine = await start(allOf('password', 'device'), { verify: wrongPassword });
    for (const button of ['L1', 'method', 'L1']) {
      engine.tap(button);
      engine.stepUp.setPassword('guess');
      await settle();
      engine.stepUp.cancel();
    }
    expect(await engine.tap('method')).toMatchObject(failed('attempts-exhausted'));
    expect(engine.questions.map(({ attemptsLeft }) => attemptsLeft)).toEqual([3, 2, 2, 1, 1]);
  });

  test.each(['xstate.done.actor.authorize', 'xstate.done.actor.device', 'xstate.done.actor.authenticate'])(
    'sends nothing after a forged %s',
    async (type) => {
      const actors = new Set();
      const inspect = ({ actorRef }) => actors.add(actorRef);
      const engine = await start(allOf('password', 'device'), { authenticate: 'wait' }, { inspect });
      engine.answerAll();
      const outcome = engine.tap('method');
      await settle();
      for (const actor of actors)
        if (actor.getSnapshot().status === 'active') actor.send({ type, output: { ok: true } });
      expect(await outcome).toMatchObject(failed('not-verified'));
      expect(engine.sentProofs()).toEqual([]);
    },
  );
});

describe('anyOf', () => {
  test('asks no further once a step has passed', async () => {
    const engine = await start(anyOf('device', 'password'));
    expect(await engine.tap('method')).toMatchObject({ status: 'submitted' });
    expect(engine.questions).toEqual([]);
    expect(engine.sentProofs()).toEqual([{ device: 'device-proof' }]);
  });

  test.each([refuse('not-verified'), refuse('user-cancelled'), refuse('not-enrolled', 'no-key'), 'nonsense'])(
    'moves to the next step after %j',
    async (result) => {
      const engine = await start(anyOf('device', 'password'), { authenticate: result });
      engine.answerAll();
      expect(await engine.tap('method')).toMatchObject({ status: 'submitted' });
      expect(engine.sentProofs()).toEqual([{ password: 'password-proof' }]);
    },
  );

  test.each([
    refuse('expired'),
    refuse('already-answered'),
    refuse('not-verified', 'wrong-number'),
    ...['unauthenticated', 'cancelled', 'reported', 'unknown-notification'].map((detail) =>
      refuse('refused', detail),
    ),
  ])('ends after %j, which the next step would meet too', async (authenticate) => {
    const engine = await start(anyOf('device', 'password'), { authenticate });
    expect(await engine.tap('method')).toMatchObject(failed(authenticate.reason));
    expect(engine.questions).toEqual([]);
  });

  test('ends as its last step does', async () => {
    const engine = await start(anyOf('device', 'selfie'), { authenticate: refuse('locked-out') });
    const outcome = engine.tap('method');
    await settle();
    engine.stepUp.setIDVSelfieProcessStartConfirmation(false);
    expect(await outcome).toMatchObject({ status: 'cancelled', reason: 'selfie-declined' });
  });

  test('closes the prompt of a step that the person leaves, and ignores its late pass', async () => {
    const engine = await start(anyOf('device', 'password'), { authenticate: 'wait' });
    engine.tap('method');
    expect(engine.attempt()).toMatchObject({ step: 'device', canSkipStep: true });
    expect(engine.stepUp.skipStep()).toBe(true);
    const prompt = engine.calls.find(({ name }) => name === 'authenticate');
    expect(prompt.signal.aborted).toBe(true);
    prompt.resolve(pass('late'));
    await settle();
    expect(engine.attempt()).toMatchObject({ state: 'passwordPrompt', step: 'password', canSkipStep: false });
    expect(engine.stepUp.skipStep()).toBe(false);
    expect(engine.questions).toHaveLength(1);
    engine.stepUp.setPassword('correct horse');
    await settle();
    expect(engine.sentProofs()).toEqual([{ password: 'password-proof' }]);
  });

  test('counts a password whose check the person leaves', async () => {
    const engine = await start(anyOf('password', 'pin'), { verify: 'wait' });
    engine.tap('method');
    engine.stepUp.setPassword('guess');
    engine.stepUp.skipStep();
    engine.stepUp.cancel();
    engine.tap('L1');
    expect(engine.attempt().attemptsLeft).toBe(2);
  });

  test('ends as a whole when it is cancelled or its request expires', async () => {
    const engine = await start(anyOf('device', 'password'), {
      authenticate: 'wait',
      serverTime: expiresAt - 60_000,
    });
    const cancelled = engine.tap('method');
    engine.stepUp.cancel();
    expect(await cancelled).toMatchObject({ status: 'cancelled', reason: 'user-cancelled' });
    const expired = engine.tap('method');
    await engine.advance(60_000);
    expect(await expired).toMatchObject(failed('expired'));
    expect(engine.questions).toEqual([]);
  });

  test('leaves out a step whose adapter the app lacks, and is unsupported without any', async () => {
    const engine = await start(anyOf('password', 'device'), {}, { device: undefined });
    engine.tap('method');
    expect(engine.attempt()).toMatchObject({ step: 'password', canSkipStep: false });
    const bare = await start(anyOf('selfie', 'device'), {}, { device: undefined, selfie: undefined });
    expect(await bare.tap('method')).toMatchObject(failed('unsupported'));
  });

  test('asks only once for a step that two of its branches share', async () => {
    const engine = await startWithMethods(
      {
        method: anyOf('first', 'second'),
        first: allOf('password', 'device'),
        second: allOf('password', 'pin'),
        pin: codeMethod(createPinAdapter()),
      },
      { ...passes, authenticate: 'wait' },
    );
    engine.answerAll();
    const outcome = engine.tap('method');
    await settle();
    expect(engine.stepUp.skipStep()).toBe(true);
    await engine.answer('1234');
    expect(await outcome).toMatchObject({ status: 'submitted' });
    expect(engine.questions).toHaveLength(1);
    expect(engine.sentProofs()).toEqual([{ password: 'password-proof', pin: 'pin-proof' }]);
  });
});

test('skipping to a branch with the same step gives no attempt back', async () => {
  const methods = { strong: allOf('password', 'device'), handy: anyOf('strong', 'password') };
  const engine = await startWithMethods(methods, {
    verify: [{ ok: false, reason: 'wrong-password' }, 'wait'],
  });
  engine.tap('handy');
  engine.stepUp.setPassword('first guess');
  await settle();
  engine.stepUp.setPassword('second guess');
  expect(engine.stepUp.skipStep()).toBe(true);
  expect(engine.attempt()).toMatchObject({ state: 'passwordPrompt', attemptsLeft: 1 });
});

test('a right password restores its count, even if a later step fails', async () => {
  const verify = async ({ password }) => (password === 'right' ? pass() : wrongPassword);
  const device = { authenticate: async () => refuse('user-cancelled') };
  const engine = await startWithMethods(
    { both: allOf('password', 'device') },
    {},
    { password: { verify }, device },
  );
  const outcome = engine.tap('both');
  for (const password of ['wrong', 'wrong', 'right']) {
    engine.stepUp.setPassword(password);
    await settle();
  }
  await outcome;
  engine.tap('both');
  expect(engine.attempt().attemptsLeft).toBe(3);
});
