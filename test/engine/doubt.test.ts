// A send that got no reply may have been recorded. Until the server says otherwise, no later tap may deny that.
import { describe, expect, test } from 'vitest';
import { everyLevel, serverStart, settle, startEngine, wrongPassword } from '../support/engine.js';

const lost = new Error('connection reset');
const no = (reason, detail?) => ({ ok: false, reason, detail });

/** An engine whose first tap on `level` ended as unconfirmed. `checkAnswer` is added to its server adapter. */
async function inDoubt(level, script = {}, checkAnswer?) {
  const engine = await startEngine({ ...script, submit: [lost, lost, lost, script.submit ?? { ok: true }] });
  engine.checks = [];
  if (checkAnswer)
    engine.adapters.server.checkAnswer = async (call) => engine.checks.push(call) && checkAnswer();
  void engine.tap(level);
  engine.stepUp.setPassword('right');
  engine.stepUp.setIDVSelfieProcessStartConfirmation(true);
  await engine.advance(500);
  await engine.advance(1500);
  expect(engine.outcomes).toMatchObject([{ status: 'unconfirmed' }]);
  return engine;
}

const refusedSteps = [
  [1, 'verify'],
  [2, 'authorize'],
  [3, 'authenticate'],
  [4, 'capture'],
  [4, 'validate'],
];
const thenRefused = (step, refusal) => ({ [step]: [{ ok: true, selfie: 's', proof: 'p' }, refusal] });

describe.each(refusedSteps)('at level %i, where %s then says already-answered', (level, step) => {
  test.each([
    ['submitted, if the server holds this key', () => ({ ok: true }), { status: 'submitted' }],
    ['failed, if it holds another answer', () => no('already-answered'), { reason: 'already-answered' }],
    ['unconfirmed, if it cannot be reached', () => Promise.reject(lost), { status: 'unconfirmed' }],
    ['unconfirmed, if it has no way to tell', undefined, { status: 'unconfirmed' }],
  ])('the next tap is %s', async (_, checkAnswer, expected) => {
    const engine = await inDoubt(level, thenRefused(step, no('already-answered')), checkAnswer);
    engine.answerAll();
    expect(await engine.tap(level)).toMatchObject(expected);
    const sends = engine.calls.filter(({ name }) => name === 'submit');
    expect(sends).toHaveLength(3);
    if (checkAnswer) expect(engine.checks).toMatchObject([{ idempotencyKey: sends[0].idempotencyKey }]);
  });
});

test.each([null, true, { ok: 'true' }, undefined, no('user-cancelled')])(
  '%j from checkAnswer settles nothing',
  async (reply) => {
    const engine = await inDoubt(3, thenRefused('authenticate', no('not-verified')), () => reply);
    expect(await engine.tap(3)).toMatchObject({ status: 'unconfirmed' });
  },
);

test.each(['cancel', 'dispose'])('%s on the next tap is unconfirmed at once', async (end) => {
  const engine = await inDoubt(1, {}, () => ({ ok: true }));
  void engine.tap(1);
  engine.stepUp[end]();
  expect(engine.outcomes[1]).toStrictEqual({
    notificationId: 'n1',
    action: 'L1',
    authlevel: 1,
    status: 'unconfirmed',
  });
  expect(engine.checks).toEqual([]);
});

test.each(['already-answered', 'expired'])(
  'a later send refused as %s may hide the first',
  async (reason) => {
    const engine = await inDoubt(0, { submit: no(reason) });
    expect(await engine.tap(0)).toMatchObject({ status: 'unconfirmed' });
  },
);

test('a request that has since expired and left the list can still be asked about', async () => {
  const notifications = [everyLevel({ expiresAt: serverStart + 60_000 })];
  const engine = await inDoubt(1, { notifications, serverTime: serverStart }, () => ({ ok: true }));
  notifications.pop();
  await engine.stepUp.getNotifications();
  engine.clock.sleep(60_000);
  expect(await engine.tap(1)).toMatchObject({ status: 'submitted' });
  expect(engine.questions).toHaveLength(1);
});

test('a tap on another button fails for itself, and leaves the doubt', async () => {
  const engine = await inDoubt(3, { submit: no('already-answered') }, () => ({ ok: true }));
  expect(await engine.tap(0)).toMatchObject({ status: 'failed', reason: 'already-answered' });
  expect(await engine.tap(3)).toMatchObject({ status: 'submitted' });
});

test('a recorded answer on another button ends the doubt', async () => {
  const engine = await inDoubt(3);
  expect(await engine.tap(0)).toMatchObject({ status: 'submitted' });
  expect(await engine.tap(3)).toMatchObject({ status: 'failed', reason: 'already-answered' });
});

describe('while the server is asked', () => {
  const asking = async () => {
    const engine = await inDoubt(3, thenRefused('authenticate', no('expired')), () => new Promise(() => {}));
    void engine.tap(3);
    await settle();
    return engine;
  };

  test('it reads as submitting, and ends at the timeout with nothing held', async () => {
    const { stepUp, advance, outcomes, clock, checks } = await asking();
    expect(stepUp.getSnapshot().attempt).toMatchObject({ state: 'submitting', canCancel: false });
    expect(stepUp.cancel()).toBe(false);
    await advance(30_000);
    expect(outcomes.map(({ status }) => status)).toEqual(['unconfirmed', 'unconfirmed']);
    expect([clock.timers(), checks[0].signal.aborted]).toEqual([[], true]);
  });

  test('dispose ends it once', async () => {
    const { stepUp, outcomes, clock } = await asking();
    stepUp.dispose();
    expect(outcomes).toHaveLength(2);
    await settle();
    expect([outcomes.length, clock.timers()]).toEqual([2, []]);
  });
});

test('a lock met on a doubted tap still lifts', async () => {
  const lock = { ...wrongPassword, attemptsLeft: 0, retryAfterMs: 1000 };
  const engine = await inDoubt(1, { verify: [{ ok: true }, lock, { ok: true }] });
  engine.answerAll();
  expect(await engine.tap(1)).toMatchObject({ status: 'unconfirmed' });
  await engine.advance(1000);
  expect(await engine.tap(1)).toMatchObject({ status: 'submitted' });
});
