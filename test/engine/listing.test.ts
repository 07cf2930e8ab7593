import { StepUpError } from 'stepup-engine';
import { describe, expect, test } from 'vitest';
import { everyLevel, settle, startEngine } from '../support/engine.js';

const ids = ({ notifications }) => notifications.map(({ id }) => id);

/** An engine whose further listings wait for the test. */
async function startSlowServer() {
  const engine = await startEngine();
  const [asks, lists] = [[], []];
  engine.adapters.server.getNotifications = (call) =>
    new Promise((resolve, reject) => asks.push({ ...call, resolve, reject }));
  engine.stepUp.on('onGetNotifications', (list) => lists.push(list));
  return { ...engine, asks, lists };
}

test('a listing passes the query on, replaces the list, and emits what it resolves', async () => {
  const { stepUp, asks, lists, tap, clock } = await startSlowServer();
  const query = { recordCount: 1, startIndex: 2 };
  stepUp.getSnapshot();
  const listing = stepUp.getNotifications(query);
  expect(asks[0].query).toBe(query);
  asks[0].resolve({ notifications: [everyLevel({ id: 'n2' })], total: 7 });
  const list = await listing;
  expect(list).toMatchObject({ notifications: [{ id: 'n2' }], invalid: [], total: 7 });
  expect(lists).toEqual([list]);
  expect(ids(stepUp.getSnapshot())).toEqual(['n2']);
  expect(clock.timers()).toEqual([]);
  expect(await tap(0)).toMatchObject({ status: 'failed', detail: 'no-longer-pending' });
});

describe('without a usable reply it rejects, and keeps the list that it had', () => {
  const offline = new Error('offline');

  test.each([
    ['a throw', ({ asks }) => asks[0].reject(offline), { code: 'no-reply', cause: offline }, 'threw'],
    ['silence', ({ clock }) => clock.advance(30_000), { code: 'no-reply' }, 'no reply in 30000 ms'],
    ['nothing', ({ asks }) => asks[0].resolve(), { code: 'invalid-reply' }, 'found nothing as notifications'],
    [
      'text',
      ({ asks }) => asks[0].resolve({ notifications: 'none' }),
      { code: 'invalid-reply' },
      'found "none"',
    ],
    [
      'too many',
      ({ asks }) => asks[0].resolve({ notifications: Array(100_001) }),
      { code: 'invalid-reply' },
      'up to 100000',
    ],
  ])('after %s', async (_, answer, error, words) => {
    const engine = await startSlowServer();
    const listing = engine.stepUp.getNotifications().catch((rejection) => rejection);
    answer(engine);
    expect(await listing).toBeInstanceOf(StepUpError);
    expect(await listing).toMatchObject({
      name: 'StepUpError',
      ...error,
      message: expect.stringContaining(words),
    });
    expect(engine.asks[0].signal.aborted).toBe(true);
    expect(engine.clock.timers()).toEqual([]);
    expect(engine.lists).toEqual([]);
    expect(engine.errors).toEqual(error.cause ? [offline] : []);
    expect(await engine.tap(0)).toMatchObject({ status: 'submitted' });
  });
});

test.each(['resolve', 'reject'])('a listing that is disposed of ignores its late %s', async (late) => {
  const { stepUp, asks, errors } = await startSlowServer();
  const listing = stepUp.getNotifications();
  stepUp.dispose();
  await expect(listing).rejects.toMatchObject({ code: 'disposed' });
  asks[0][late]({ notifications: [everyLevel()] });
  await settle();
  expect(asks[0].signal.aborted).toBe(true);
  expect(stepUp.getSnapshot().notifications).toEqual([]);
  expect(errors).toEqual([]);
});

test('a slow reply does not put back what a later one replaced', async () => {
  const { stepUp, asks } = await startSlowServer();
  const [slow, quick] = [stepUp.getNotifications(), stepUp.getNotifications()];
  asks[1].resolve({ notifications: [everyLevel({ id: 'new' })] });
  await quick;
  asks[0].resolve({ notifications: [everyLevel({ id: 'old' })] });
  expect(ids(await slow)).toEqual(['new']);
  expect(ids(stepUp.getSnapshot())).toEqual(['new']);
});

test('misuse of a tap rejects with its cause, and leaves the engine free', async () => {
  const { stepUp, outcomes, tap } = await startEngine();
  await expect(stepUp.updateNotification('nope', 'L0')).rejects.toThrow(
    'No valid notification "nope" in the latest list.',
  );
  await expect(stepUp.updateNotification('n1', 'l0')).rejects.toMatchObject({
    code: 'unknown-action',
    message: 'No action "l0": this notification has "L0", "L1", "L2", "L3", "L4".',
  });
  expect(outcomes).toEqual([]);
  expect(await tap(0)).toMatchObject({ status: 'submitted' });
});

test('memory is bounded: it keeps every listed notification and the 1,000 others that were tapped last', async () => {
  const { stepUp, tap, notifications } = await startEngine({ notifications: [everyLevel({ id: 'listed' })] });
  await tap(0, 'listed');
  for (let index = 0; index < 1003; index++) notifications.push(everyLevel({ id: `n${index}` }));
  await stepUp.getNotifications();
  for (let index = 0; index < 1003; index++) await tap(0, `n${index}`);
  await tap(0, 'n0');
  notifications.length = 1;
  await stepUp.getNotifications();

  const reasonOf = (id) =>
    tap(0, id).then(
      ({ reason }) => reason,
      ({ code }) => code,
    );
  for (const id of ['listed', 'n0', 'n4']) expect(await reasonOf(id), id).toBe('already-answered');
  for (const id of ['n1', 'n3']) expect(await reasonOf(id), id).toBe('unknown-notification');
});
