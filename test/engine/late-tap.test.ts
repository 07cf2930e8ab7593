// A request can leave the list between the moment when a screen draws it and the tap.
import { describe, expect, test } from 'vitest';
import { everyLevel, serverStart, settle, startEngine } from '../support/engine.js';

const gone = { status: 'failed', reason: 'refused', detail: 'no-longer-pending' };

/** An engine that has listed `n1`, and then a list without it. */
async function afterItLeft(checkAnswer = undefined, script = {}) {
  const engine = await startEngine(script);
  engine.adapters.server.checkAnswer = checkAnswer;
  engine.notifications.pop();
  await engine.stepUp.getNotifications();
  return engine;
}

test.each([0, 1, 2, 3, 4])(
  'at level %i the tap has an outcome, and asks and sends nothing',
  async (level) => {
    const { stepUp, tap, calls, questions, outcomes, clock } = await afterItLeft();
    const outcome = await tap(level);
    expect(outcome).toEqual({ notificationId: 'n1', action: `L${level}`, authlevel: level, ...gone });
    expect([outcomes, stepUp.getSnapshot().outcome]).toEqual([[outcome], outcome]);
    expect([calls, questions, clock.timers()]).toEqual([[], [], []]);
  },
);

test('so does a tap on a request that was tapped before it left', async () => {
  const { stepUp, tap, notifications, calls } = await startEngine();
  void tap(1);
  stepUp.cancel();
  notifications.pop();
  await stepUp.getNotifications();
  expect([await tap(0), await tap(0), calls]).toMatchObject([gone, gone, []]);
});

test.each([
  ['withdrawn', async () => ({ ok: false, reason: 'refused', detail: 'cancelled' }), { detail: 'cancelled' }],
  ['answered', async () => ({ ok: false, reason: 'already-answered' }), { reason: 'already-answered' }],
  ['recorded, though nothing was sent', async () => ({ ok: true }), { reason: 'already-answered' }],
  ['still pending', async () => undefined, { reason: 'refused', detail: 'no-longer-listed' }],
  ['nothing', () => Promise.reject(new Error('offline')), gone],
])('it fails with the cause where the server says %s', async (_, checkAnswer, expected) => {
  const { tap, calls } = await afterItLeft(checkAnswer);
  expect([await tap(0), calls]).toMatchObject([{ status: 'failed', ...expected }, []]);
});

test('one whose time is up has expired', async () => {
  const notifications = [everyLevel({ expiresAt: serverStart + 1000 })];
  const { tap, clock } = await afterItLeft(undefined, { notifications, serverTime: serverStart });
  clock.sleep(1000);
  expect(await tap(3)).toMatchObject({ status: 'failed', reason: 'expired' });
});

describe('while the server is asked for the cause', () => {
  test.each([
    ['the timeout', ({ advance }) => advance(30_000)],
    ['dispose', ({ stepUp }) => stepUp.dispose()],
  ])('%s ends the tap as failed, because nothing is in doubt', async (_, end) => {
    const engine = await afterItLeft(() => new Promise(() => {}));
    const taps = [engine.tap(0), engine.tap(0)];
    expect(engine.stepUp.getSnapshot().attempt).toMatchObject({ state: 'submitting', canCancel: false });
    await end(engine);
    await settle();
    expect(await Promise.all(taps)).toMatchObject([gone, gone]);
    expect([engine.outcomes.length, engine.clock.timers()]).toEqual([1, []]);
  });
});

test('a request that is listed again can be answered', async () => {
  const { stepUp, tap, notifications } = await afterItLeft();
  await tap(0);
  notifications.push(everyLevel());
  await stepUp.getNotifications();
  expect(await tap(0)).toMatchObject({ status: 'submitted' });
});

test('an id that was never listed, and a button that never was, still reject', async () => {
  const { tap } = await afterItLeft();
  await expect(tap(0, 'n2')).rejects.toMatchObject({ code: 'unknown-notification' });
  await expect(tap(9)).rejects.toMatchObject({ code: 'unknown-action' });
});

test('it remembers the previous list and 1,000 requests before it, and forgets no tapped one for them', async () => {
  const { stepUp, tap, notifications } = await startEngine();
  await tap(0);
  const list = (ids) => {
    notifications.splice(0, Infinity, ...ids.map((id) => everyLevel({ id })));
    return stepUp.getNotifications();
  };
  await list(Array.from({ length: 1003 }, (_, index) => `old${index}`));
  await list([]);
  expect(await tap(0, 'old0')).toMatchObject(gone);
  await list([]);
  await expect(tap(0, 'old2')).rejects.toMatchObject({ code: 'unknown-notification' });
  expect(await tap(0, 'old3')).toMatchObject(gone);
  expect(await tap(0)).toMatchObject({ reason: 'already-answered' });
});
