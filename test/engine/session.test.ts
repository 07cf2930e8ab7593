// A 401 may be a token that is being renewed, or the end of a session, and the engine cannot tell which.
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { everyLevel, settle, wrongPassword } from '../support/engine.js';
import { rig, unauthenticated } from './watch-rig.js';

beforeEach(() => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
});

const signedOut = { notifications: [], invalid: [], watch: 'unauthenticated' };
const sessionEnded = { status: 'failed', reason: 'refused', detail: 'unauthenticated' };
const bobs = [everyLevel({ id: 'bob1' })];
const lost = new Error('connection reset');

/** An engine that watches Ann's two requests and an invalid item. */
async function watchAnn(setup = {}) {
  const engine = rig(setup);
  const { stepUp, server, advance, calls } = engine;
  server.items = [everyLevel(), everyLevel({ id: 'n2' }), { notification_uuid: 'broken' }];
  const stop = stepUp.watch();
  await settle();
  const snapshots = [];
  stepUp.subscribe((snapshot) => snapshots.push(snapshot));
  return {
    ...engine,
    stop,
    snapshots,
    called: () => calls.map(({ name }) => name),
    tap: (level, id = 'n1') => stepUp.updateNotification(id, `L${level}`),
    async refuseNextListing() {
      server.failure = unauthenticated;
      await advance(5000);
    },
    async acceptNextListing(items = server.items) {
      Object.assign(server, { failure: undefined, items });
      await advance(1000);
    },
    async loseAnswer() {
      const outcome = stepUp.updateNotification('n1', 'L0');
      await advance(500);
      await advance(1500);
      expect(await outcome).toMatchObject({ status: 'unconfirmed' });
    },
  };
}

describe('the watch', () => {
  test('tries again after a second, backs off to two minutes, and starts afresh at the next 401', async () => {
    const { server, pauses, refuseNextListing, status } = await watchAnn();
    await refuseNextListing();
    expect(await pauses(9)).toEqual([1, 2, 4, 8, 16, 32, 64, 120, 120].map((seconds) => seconds * 1000));
    server.failure = undefined;
    await pauses(1);
    expect(status()).toBe('live');
    await refuseNextListing();
    expect(await pauses(1)).toEqual([1000]);
  });

  test.each([
    ['an outage', (server) => Object.assign(server, { failure: lost })],
    [
      'waits that a proxy cuts',
      (server) => Object.assign(server.waits, { push: ({ reject }) => reject(lost) }),
    ],
  ])('is as quick after %s', async (_, misbehave) => {
    const { stepUp, server, pauses } = rig({ canWait: true });
    misbehave(server);
    stepUp.watch();
    await pauses(8);
    server.failure = unauthenticated;
    expect((await pauses(3)).slice(1)).toEqual([1000, 2000]);
  });

  test('shows nothing of a 401 that only a wait gets', async () => {
    const { server, advance, snapshots } = await watchAnn({ canWait: true });
    server.waits[0].reject(unauthenticated);
    await advance(1000);
    expect(snapshots).toMatchObject([{ watch: 'live', notifications: [{}, {}] }]);
  });
});

describe('after a 401 the snapshot holds nothing of the account', () => {
  test.each([
    ['an outcome', ({ tap }) => tap(0)],
    ['an open prompt', ({ tap }) => void tap(1)],
    ['an answer on its way', ({ tap }) => void tap(0), { submit: 'wait' }],
  ])('not even %s', async (_, act, script = {}) => {
    const engine = await watchAnn({ script });
    await act(engine);
    await engine.refuseNextListing();
    expect(engine.stepUp.getSnapshot()).toEqual(signedOut);
    await engine.acceptNextListing(bobs);
    expect(engine.stepUp.getSnapshot()).toEqual({
      notifications: [expect.anything()],
      invalid: [],
      watch: 'live',
    });
    expect(engine.snapshots.filter(({ watch }) => watch !== 'live')).toEqual([signedOut]);
  });

  test('also through an outage, and once the watch has stopped', async () => {
    const { stepUp, server, advance, refuseNextListing, stop } = await watchAnn();
    await refuseNextListing();
    server.failure = lost;
    await advance(1000);
    expect(stepUp.getSnapshot()).toEqual({ ...signedOut, watch: 'offline' });
    stop();
    expect(stepUp.getSnapshot()).toEqual({ notifications: [], invalid: [] });
  });

  test('where getNotifications gets it during a wait, and the watch then finds the session again', async () => {
    const { stepUp, server, snapshots, acceptNextListing, ids } = await watchAnn({ canWait: true });
    server.failure = unauthenticated;
    await expect(stepUp.getNotifications()).rejects.toMatchObject({ detail: 'unauthenticated' });
    await settle();
    expect(snapshots).toEqual([signedOut]);
    await acceptNextListing();
    expect(ids()).toEqual(['n1', 'n2']);
  });

  test('where nobody watches, and no timer is left', async () => {
    const { stepUp, server, stop, clock, snapshots } = await watchAnn();
    stop();
    server.failure = unauthenticated;
    await stepUp.getNotifications().catch(() => {});
    expect([snapshots.at(-1), clock.timers()]).toEqual([{ notifications: [], invalid: [] }, []]);
  });

  test('and no event calls the inbox empty', async () => {
    const { stepUp, refuseNextListing } = await watchAnn();
    const lists = [];
    stepUp.on('onGetNotifications', (list) => lists.push(list));
    await refuseNextListing();
    expect(lists).toEqual([]);
  });

  test('until a listing works, which ends the status in the same snapshot', async () => {
    const { stepUp, server, snapshots, refuseNextListing } = await watchAnn();
    await refuseNextListing();
    server.failure = undefined;
    await stepUp.getNotifications();
    expect(snapshots[1]).toMatchObject({ watch: 'live', notifications: [{}, {}] });
  });
});

describe('replies that overtake each other', () => {
  /** Holds back the replies to the listings that `list` starts, until the returned function is called. */
  async function delayed(server, list) {
    let release;
    server.delay = new Promise((resolve) => {
      release = resolve;
    });
    list();
    await settle();
    server.delay = undefined;
    return async () => {
      release();
      await settle();
    };
  }
  const listers = [
    ['the watch', ({ clock }) => clock.advance(5000)],
    ['the app', ({ stepUp }) => stepUp.getNotifications().catch(() => {})],
  ];

  test.each(listers)('a slow list for %s does not undo a later 401', async (_, list) => {
    const engine = await watchAnn();
    const release = await delayed(engine.server, () => list(engine));
    engine.server.failure = unauthenticated;
    await engine.stepUp.getNotifications().catch(() => {});
    const onList = vi.fn();
    engine.stepUp.on('onGetNotifications', onList);
    await release();
    expect([engine.snapshots, onList.mock.calls]).toEqual([[signedOut], []]);
  });

  test.each(listers)('a slow 401 for %s does not undo a later list', async (_, list) => {
    const engine = await watchAnn();
    engine.server.failure = unauthenticated;
    const release = await delayed(engine.server, () => list(engine));
    engine.server.failure = undefined;
    await engine.stepUp.getNotifications();
    await release();
    expect([engine.ids(), engine.status()]).toEqual([['n1', 'n2'], 'live']);
  });
});

describe('a 401 that passes', () => {
  test('gives the prompt back as it was, with its count', async () => {
    const engine = await watchAnn({ script: { verify: [wrongPassword, { ok: true }] } });
    const { stepUp } = engine;
    const outcome = engine.tap(1);
    stepUp.setPassword('wrong');
    await settle();
    const { attempt } = stepUp.getSnapshot();
    await engine.refuseNextListing();
    await engine.acceptNextListing();
    await engine.advance(60_000);
    expect(stepUp.getSnapshot().attempt).toBe(attempt);
    stepUp.setPassword('right');
    expect(await outcome).toMatchObject({ status: 'submitted' });
  });

  test('gives the outcome back, and keeps an answered request out of the list', async () => {
    const { stepUp, tap, refuseNextListing, acceptNextListing, ids } = await watchAnn();
    const outcome = await tap(0);
    await refuseNextListing();
    await acceptNextListing();
    expect([stepUp.getSnapshot().outcome, ids()]).toEqual([outcome, ['n2']]);
  });

  test('gives an unconfirmed outcome back even with an empty list, and the next tap learns the truth', async () => {
    const engine = await watchAnn({ script: { submit: lost }, checkAnswer: async () => ({ ok: true }) });
    await engine.loseAnswer();
    await engine.refuseNextListing();
    await engine.acceptNextListing([]);
    expect(engine.stepUp.getSnapshot().outcome).toMatchObject({ status: 'unconfirmed' });
    expect(await engine.tap(0)).toMatchObject({ status: 'submitted' });
  });

  test('keeps the key of an answer that is in doubt', async () => {
    const engine = await watchAnn({ script: { submit: [lost, lost, lost, { ok: true }] } });
    await engine.loseAnswer();
    await engine.refuseNextListing();
    await engine.acceptNextListing([everyLevel({ id: 'n2' })]);
    expect(await engine.tap(0)).toMatchObject({ status: 'submitted' });
    expect(new Set(engine.calls.map(({ idempotencyKey }) => idempotencyKey)).size).toBe(1);
  });
});

describe('a session that has ended', () => {
  test.each([1, 2, 3, 4])('ends the prompt of level %i after ten seconds', async (level) => {
    const engine = await watchAnn({ script: { authorize: 'wait', authenticate: 'wait' } });
    const outcomes = [];
    engine.tap(level).then((outcome) => outcomes.push(outcome));
    await engine.refuseNextListing();
    for (const milliseconds of [1000, 2000, 4000, 2999]) await engine.advance(milliseconds);
    expect(outcomes).toEqual([]);
    await engine.advance(1);
    expect([outcomes, engine.stepUp.getSnapshot()]).toMatchObject([[sessionEnded], { outcome: undefined }]);
    expect(engine.calls.filter(({ signal }) => !signal.aborted)).toEqual([]);
  });

  test('is no longer called ended once the person has signed in again', async () => {
    const { stepUp, tap, refuseNextListing, acceptNextListing } = await watchAnn();
    await refuseNextListing();
    await tap(0);
    await acceptNextListing();
    expect(stepUp.getSnapshot()).toMatchObject({ watch: 'live', outcome: undefined });
  });

  test('leaves no timer behind a prompt that is cancelled', async () => {
    const { stepUp, tap, refuseNextListing, stop, clock } = await watchAnn();
    void tap(1);
    await refuseNextListing();
    stop();
    expect([stepUp.cancel(), clock.timers()]).toEqual([true, []]);
  });

  test.each([0, 1, 2, 3, 4])(
    'gives a tap at level %i an outcome, and asks and sends nothing',
    async (level) => {
      const checkAnswer = vi.fn();
      const { stepUp, tap, refuseNextListing, called } = await watchAnn({ checkAnswer });
      await refuseNextListing();
      expect(await tap(level)).toMatchObject(sessionEnded);
      expect([called(), checkAnswer.mock.calls, stepUp.getSnapshot()]).toEqual([[], [], signedOut]);
    },
  );
});

describe('once somebody else has signed in', () => {
  test('the old prompt has ended, whatever the server says of its request', async () => {
    const engine = await watchAnn({ checkAnswer: async () => undefined });
    const outcome = engine.tap(1);
    await engine.refuseNextListing();
    await engine.acceptNextListing(bobs);
    expect(engine.stepUp.setPassword('right')).toBe(false);
    expect([await outcome, engine.called()]).toMatchObject([sessionEnded, []]);
  });

  test('no answer is sent for an old request, even one that is in doubt', async () => {
    const engine = await watchAnn({ script: { submit: [lost, lost, lost, { ok: true }] } });
    await engine.loseAnswer();
    await engine.refuseNextListing();
    expect(await engine.tap(0)).toMatchObject({ status: 'unconfirmed' });
    await engine.acceptNextListing(bobs);
    expect(await engine.tap(0)).toMatchObject({ status: 'unconfirmed' });
    expect(await engine.tap(0)).toMatchObject({ status: 'unconfirmed' });
    expect(await engine.tap(2)).toMatchObject({ status: 'failed' });
    expect(await engine.tap(0, 'n2')).toMatchObject({ status: 'failed' });
    expect(engine.called()).toHaveLength(3);
  });

  test.each([
    ['is not sent again after a lost reply', (call) => call.reject(lost), 'unconfirmed'],
    ['still gets its reply', (call) => call.resolve({ ok: true }), 'submitted'],
  ])('an answer that was on its way %s', async (_, end, status) => {
    const engine = await watchAnn({ script: { submit: 'wait' } });
    const outcome = engine.tap(0);
    await engine.refuseNextListing();
    await engine.acceptNextListing(bobs);
    end(engine.calls[0]);
    await engine.advance(500);
    await engine.advance(1500);
    expect(engine.called()).toEqual(['submit']);
    expect(await outcome).toMatchObject({ status });
  });

  test("the new account's taps show as usual", async () => {
    const { stepUp, tap, refuseNextListing, acceptNextListing } = await watchAnn();
    await refuseNextListing();
    await acceptNextListing(bobs);
    const outcome = tap(1, 'bob1');
    expect(stepUp.getSnapshot().attempt).toMatchObject({ state: 'passwordPrompt' });
    stepUp.setPassword('right');
    expect(await outcome).toBe(stepUp.getSnapshot().outcome);
  });
});
