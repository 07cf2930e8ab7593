import { expect, test } from 'vitest';
import { settle, startEngine, wrongPassword } from '../support/engine.js';

test('an inspector that cancels during the last step does not replace the outcome', async () => {
  const accepted = [];
  const inspect = ({ type, snapshot }) => {
    if (type === '@xstate.microstep' && snapshot.status === 'done') accepted.push(engine.stepUp.cancel());
  };
  const engine = await startEngine({ authenticate: { ok: false, reason: 'not-verified' } }, { inspect });
  expect(await engine.tap(3)).toMatchObject({ status: 'failed', reason: 'not-verified' });
  expect(accepted).toEqual([false]);
});

test('a wrong password counts, even when an earlier answer has to be checked first', async () => {
  const engine = await startEngine(
    { verify: [{ ok: true }, wrongPassword], submit: new Error('lost'), checkAnswer: null },
    { maxPasswordAttempts: 1 },
  );
  engine.answerAll();
  const first = engine.tap(1);
  for (const pauseMs of [500, 1500]) await engine.advance(pauseMs);
  expect(await first).toMatchObject({ status: 'unconfirmed' });
  await engine.tap(1);
  await engine.tap(1);
  expect(engine.called().filter((name) => name === 'verify')).toHaveLength(2);
});

test.each([
  ['is reported', false, 1],
  ['is not reported once the attempt has ended', true, 0],
])("the failure of the server's `checkAnswer` %s", async (_, isDisposed, reportCount) => {
  const engine = await startEngine({
    authenticate: [{ ok: true }, { ok: false, reason: 'not-verified' }],
    submit: new Error('lost'),
    checkAnswer: 'wait',
  });
  engine.tap(3);
  for (const pauseMs of [500, 1500]) await engine.advance(pauseMs);
  const outcome = engine.tap(3);
  await settle();
  if (isDisposed) engine.stepUp.dispose();
  const fault = new Error('offline');
  engine.calls.at(-1).reject(fault);
  expect(await outcome).toMatchObject({ status: 'unconfirmed' });
  await settle();
  expect(engine.errors.filter((error) => error === fault)).toHaveLength(reportCount);
});

test('a list request that gets no reply is named in its error', async () => {
  const engine = await startEngine();
  engine.adapters.server.getNotifications = () => new Promise(() => {});
  const failure = engine.stepUp.getNotifications().catch((error) => error);
  await engine.advance(30_000);
  expect((await failure).message).toContain('getNotifications');
});
