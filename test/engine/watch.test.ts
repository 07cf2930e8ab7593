import { beforeEach, describe, expect, test, vi } from 'vitest';
import { everyLevel, serverStart, settle, startEngine } from '../support/engine.js';
import { rig, unauthenticated } from './watch-rig.js';

beforeEach(() => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
});

describe('with a server that cannot be waited on', () => {
  test('it lists at once, then every five seconds until it is stopped', async () => {
    const { stepUp, server, advance, ids, status, clock } = rig();
    const statuses = [];
    stepUp.subscribe(({ watch }) => statuses.push(watch));
    const stop = stepUp.watch({ enterpriseId: 'bank' });
    expect(server.lists).toEqual([{ enterpriseId: 'bank' }]);
    await advance(4999);
    server.items.push(everyLevel({ id: 'n2' }));
    expect(ids()).toEqual(['n1']);
    await advance(1);
    expect([ids(), status()]).toEqual([['n1', 'n2'], 'live']);
    stop();
    stop();
    expect([statuses, clock.timers()]).toEqual([['connecting', 'live', 'live', undefined], []]);
  });

  test('each pause is shortened at random, by up to half', async () => {
    Math.random.mockReturnValue(0.5);
    const { stepUp, pauses } = rig();
    stepUp.watch();
    expect(await pauses(1)).toEqual([3750]);
  });

  test('an outage backs off to 30 s, keeps the list, and is forgotten afterwards', async () => {
    const { stepUp, server, pauses, ids, status } = rig();
    stepUp.watch();
    await settle();
    const heard = [];
    stepUp.subscribe(({ watch }) => heard.push(watch));
    server.failure = new Error('offline');
    expect(await pauses(8)).toEqual([5000, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
    expect([ids(), heard]).toEqual([['n1'], ['offline']]);
    server.failure = undefined;
    await pauses(1);
    expect(status()).toBe('live');
    server.failure = new Error('offline again');
    expect(await pauses(2)).toEqual([5000, 1000]);
  });

  test.each([
    ['unauthenticated', unauthenticated, [1000, 2000]],
    ['offline', new Error('offline'), [1000, 2000]],
  ])('%s is reported, and a listing that works resumes at once', async (expected, failure, waits) => {
    const { stepUp, server, pauses, status } = rig();
    server.failure = failure;
    stepUp.watch();
    expect([await pauses(2), status()]).toEqual([waits, expected]);
    server.failure = undefined;
    await stepUp.getNotifications();
    await settle();
    expect(status()).toBe('live');
    const { length } = server.lists;
    await stepUp.getNotifications();
    expect(server.lists).toHaveLength(length + 1);
  });
});

describe('with a server that holds a wait', () => {
  test('it lists only after a change', async () => {
    const { stepUp, server, advance, ids } = rig({ canWait: true });
    stepUp.watch();
    await advance(25_000);
    server.waits[0].resolve(false);
    await settle();
    expect(server.lists).toHaveLength(1);
    Object.assign(server, { items: [], version: 2 }).waits[1].resolve(true);
    await settle();
    expect(ids()).toEqual([]);
    expect(server.waits.map(({ version, waitMs }) => `${version} ${waitMs}`)).toEqual([
      'v1 24000',
      'v1 24000',
      'v2 24000',
    ]);
  });

  test('a wait is shorter than the network timeout', async () => {
    const { stepUp, server } = rig({ canWait: true, options: { timeouts: { network: 10_000 } } });
    stepUp.watch();
    await settle();
    expect(server.waits[0].waitMs).toBe(8000);
  });

  test('a connection that died in sleep is given up, and the list is read again', async () => {
    const { stepUp, server, pauses, ids, status, clock } = rig({ canWait: true });
    stepUp.watch();
    await settle();
    clock.sleep(3_600_000);
    server.items = [];
    expect(await pauses(2)).toEqual([30_000, 1000]);
    expect([ids(), status(), server.waits[0].signal.aborted]).toEqual([[], 'live', true]);
  });

  test.each([
    ['fails', ({ reject }) => reject(new Error('404'))],
    ['ends at once with no news', ({ resolve }) => resolve(false)],
    ['claims a change that is none', ({ resolve }) => resolve(true)],
  ])('a wait that always %s becomes polling', async (_, end) => {
    const { stepUp, server, advance } = rig({ canWait: true });
    server.waits.push = end;
    stepUp.watch();
    for (let second = 0; second < 60; second++) await advance(1000);
    expect(server.lists.length).toBeGreaterThan(10);
    expect(server.lists.length).toBeLessThan(32);
  });

  test.each(['stop', 'dispose'])('%s aborts the wait, and leaves no timer', async (how) => {
    const { stepUp, server, clock, status } = rig({ canWait: true });
    const stop = stepUp.watch();
    await settle();
    (how === 'stop' ? stop : stepUp.dispose)();
    await settle();
    expect([server.waits[0].signal.aborted, clock.timers(), server.lists.length, status()]).toEqual([
      true,
      [],
      1,
      undefined,
    ]);
  });

  test('watches share one wait, on the latest query', async () => {
    const { stepUp, server } = rig({ canWait: true });
    const open = () => server.waits.filter(({ signal }) => !signal.aborted).length;
    const first = stepUp.watch({ recordCount: 1 });
    await settle();
    const second = stepUp.watch({ recordCount: 2 });
    await settle();
    expect(open()).toBe(1);
    second();
    await settle();
    expect([open(), server.lists.map(({ recordCount }) => recordCount)]).toEqual([1, [1, 2, 1]]);
    first();
    expect(open()).toBe(0);
  });
});

test("the server adapter can tell a watch's listings from a person's", async () => {
  const { stepUp, server, advance } = rig();
  stepUp.watch();
  await stepUp.getNotifications();
  await advance(5000);
  expect(server.marks).toEqual([true, undefined, true]);
});

test('a listener may stop the watch, and a disposed engine refuses one', async () => {
  const { stepUp, clock, server } = rig({ canWait: true });
  const stop = stepUp.watch();
  stepUp.on('onGetNotifications', stop);
  await settle();
  expect([clock.timers(), server.waits]).toEqual([[], []]);
  stepUp.dispose();
  expect(() => stepUp.watch()).toThrow(/disposed/);
});

describe('a request that leaves the list under an open prompt', () => {
  async function leave({ level = 1, query = undefined, left = [], ...setup } = {}) {
    const { stepUp, server, advance, calls } = rig(setup);
    stepUp.watch(query);
    await settle();
    void stepUp.updateNotification('n1', `L${level}`);
    server.items = left;
    await advance(5000);
    return { ...stepUp.getSnapshot(), calls };
  }
  const gone = { status: 'failed', reason: 'refused', detail: 'no-longer-pending' };
  const other = [everyLevel({ id: 'n2' })];

  test.each([1, 2, 3, 4])('ends it at level %i', async (level) => {
    const { outcome, calls } = await leave({ level, script: { authorize: 'wait', authenticate: 'wait' } });
    expect(outcome).toMatchObject(gone);
    expect(calls.filter(({ name, signal }) => name === 'submit' || !signal.aborted)).toEqual([]);
  });

  test.each([
    [
      'the server names the cause',
      { checkAnswer: async () => ({ ok: false, reason: 'refused', detail: 'cancelled' }) },
      { detail: 'cancelled' },
    ],
    ['the server cannot be asked', { checkAnswer: () => Promise.reject(new Error()) }, gone],
    [
      'the list shows its answer',
      { left: [{ ...everyLevel(), action_performed: 'L0' }] },
      { reason: 'already-answered' },
    ],
    ['a filter did show it', { query: { enterpriseId: 'bank' }, left: other }, gone],
    ['a page has room for it', { query: { recordCount: 2, startIndex: 1 }, left: other }, gone],
  ])('ends it where %s', async (_, setup, expected) => {
    expect((await leave(setup)).outcome).toMatchObject(expected);
  });

  test.each([
    ['it is still listed', { left: [everyLevel()] }],
    ['sending has begun', { level: 0, script: { submit: 'wait' }, checkAnswer: () => expect.unreachable() }],
    ['the server says that it is pending', { checkAnswer: async () => undefined }],
    ['a newer request took its place on the page', { query: { recordCount: 1 }, left: other }],
    ['it moved to an earlier page', { query: { startIndex: 2 } }],
  ])('does not where %s', async (_, setup) => {
    const { attempt, outcome } = await leave(setup);
    expect([attempt?.notification.id, outcome]).toEqual(['n1', undefined]);
  });

  test('does not where the filter never showed it', async () => {
    const { stepUp, server, advance } = rig();
    await stepUp.getNotifications();
    void stepUp.updateNotification('n1', 'L1');
    server.items = [];
    stepUp.watch({ enterpriseId: 'shop' });
    await advance(5000);
    expect(stepUp.getSnapshot().outcome).toBeUndefined();
  });
});

describe('a listed request that expires', () => {
  const expiring = () => ({
    notifications: [60_000, 30_000, undefined].map((life, index) =>
      everyLevel({ id: `n${index}`, expiresAt: life && serverStart + life }),
    ),
    serverTime: serverStart,
  });
  const idsIn = ({ notifications }) => notifications.map(({ id }) => id).join();

  test('leaves, and subscribers hear', async () => {
    const { stepUp, advance, clock } = await startEngine(expiring());
    const heard = [];
    stepUp.subscribe((snapshot) => heard.push(idsIn(snapshot)));
    await advance(29_999);
    expect(heard).toEqual([]);
    await advance(1);
    await advance(30_000);
    expect([heard, clock.timers()]).toEqual([['n0,n2', 'n2'], []]);
  });

  test('leaves with no timer, while nobody subscribes or the app sleeps', async () => {
    const { stepUp, clock } = await startEngine(expiring());
    stepUp.subscribe(() => {})();
    const before = stepUp.getSnapshot();
    expect(clock.timers()).toEqual([]);
    clock.sleep(29_999);
    expect(stepUp.getSnapshot()).toBe(before);
    clock.sleep(1);
    expect(idsIn(stepUp.getSnapshot())).toBe('n0,n2');
  });

  test('keeps no finished Node script alive', async () => {
    const { stepUp } = await startEngine(expiring(), { clock: undefined });
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const before = timers();
    stepUp.subscribe(() => {});
    expect(timers()).toBe(before);
    stepUp.dispose();
  });
});
