import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { SimulatedClock } from 'xstate';
import { everyLevel, serverStart, settle, startEngine } from '../support/engine.js';

const hour = 3_600_000;
const expiringIn = (milliseconds) => ({
  notifications: [everyLevel({ expiresAt: serverStart + milliseconds })],
  serverTime: serverStart,
});
const expired = { status: 'failed', reason: 'expired' };

test('an open prompt ends at the moment of expiry', async () => {
  const { tap, advance, outcomes } = await startEngine(expiringIn(60_000));
  await advance(20_000);
  void tap(1);
  await advance(39_999);
  expect(outcomes).toEqual([]);
  await advance(1);
  expect(outcomes).toMatchObject([expired]);
});

test('a tap at the moment of expiry asks nothing', async () => {
  const { tap, clock, questions } = await startEngine(expiringIn(60_000));
  clock.sleep(60_000);
  expect(await tap(1)).toMatchObject(expired);
  expect(questions).toEqual([]);
  expect(clock.timers()).toEqual([]);
});

describe('with timers frozen while the app slept', () => {
  test('a pass after expiry is not submitted', async () => {
    const { tap, clock, calls, called } = await startEngine({ ...expiringIn(60_000), authenticate: 'wait' });
    const outcome = tap(3);
    clock.sleep(hour);
    calls[0].resolve();
    expect(await outcome).toMatchObject(expired);
    expect(called()).toEqual(['authenticate']);
  });

  test.each([1, 4])('an answer after expiry reaches no level-%i adapter', async (level) => {
    const { stepUp, tap, clock, calls } = await startEngine(expiringIn(60_000));
    const outcome = tap(level);
    clock.sleep(hour);
    stepUp.setPassword('x');
    stepUp.setIDVSelfieProcessStartConfirmation(true);
    expect(await outcome).toMatchObject(expired);
    expect(calls).toEqual([]);
  });
});

test.each([undefined, null, Number.NaN, 'soon'])(
  'with %s as serverTime, expiry is left to the server',
  async (serverTime) => {
    const { tap } = await startEngine({ notifications: [everyLevel({ expiresAt: 1 })], serverTime });
    expect(await tap(3)).toMatchObject({ status: 'submitted' });
  },
);

test.each([undefined, serverStart + 2 ** 31])(
  'the expiry %s sets no timer that would overflow',
  async (expiresAt) => {
    const { tap, clock } = await startEngine({
      notifications: [everyLevel({ expiresAt })],
      serverTime: serverStart,
    });
    void tap(1);
    expect(clock.timers()).toEqual([300_000]);
  },
);

test.each([
  [50_000, [10_000, 300_000]],
  [-50_000, [110_000, 300_000]],
  [hour, [0, 300_000]],
  [Number.NaN, [300_000]],
])(
  'a refresh that moves the server’s clock by %d ms moves the expiry of the attempt',
  async (shift, timers) => {
    let serverTime = serverStart;
    const { stepUp, tap, clock } = await startEngine({ ...expiringIn(60_000), serverTime: () => serverTime });
    void tap(1);
    serverTime += shift;
    await stepUp.getNotifications();
    expect(clock.timers()).toEqual(timers);
  },
);

test('time that passes while a list is on its way is left to the server, so a slow reply expires nothing', async () => {
  const { stepUp, tap, clock } = await startEngine(expiringIn(60_000));
  const listing = stepUp.getNotifications();
  clock.sleep(hour);
  await listing;
  expect(await tap(0)).toMatchObject({ status: 'submitted' });
});

describe("on the device's own clocks", () => {
  beforeEach(() => vi.useFakeTimers());
  afterEach(() => {
    // In this order, because removing a stub puts back the fake clock that it covered.
    vi.unstubAllGlobals();
    vi.useRealTimers();
  });

  test.each([-5 * hour, 5 * hour])('a clock that is off by %i ms changes nothing', async (offset) => {
    vi.setSystemTime(serverStart + offset);
    const { tap, outcomes } = await startEngine(expiringIn(60_000), { clock: undefined });
    void tap(1);
    await vi.advanceTimersByTimeAsync(59_999);
    expect(outcomes).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    expect(outcomes).toMatchObject([expired]);
  });

  test.each([
    ['its own', (clock) => clock.increment(60_000)],
    ['the system’s', () => vi.setSystemTime(Date.now() + 60_000)],
  ])("under XState's SimulatedClock, %s time counts", async (_, letTimePass) => {
    const clock = new SimulatedClock();
    const { tap } = await startEngine(expiringIn(60_000), { clock });
    letTimePass(clock);
    expect(await tap(0)).toMatchObject(expired);
  });

  test('under a virtual clock, the system’s time does not count', async () => {
    const { tap } = await startEngine(expiringIn(60_000));
    vi.advanceTimersByTime(hour);
    expect(await tap(0)).toMatchObject({ status: 'submitted' });
  });

  test('setting the clock back does not revive a request', async () => {
    const { tap } = await startEngine(expiringIn(60_000), { clock: undefined });
    vi.advanceTimersByTime(60_000);
    vi.setSystemTime(Date.now() - hour);
    expect(await tap(0)).toMatchObject(expired);
  });

  test.each(['with', 'without'])('sleep counts, %s a monotonic clock that stood still', async (monotonic) => {
    if (monotonic === 'without') vi.stubGlobal('performance', undefined);
    const { tap, calls } = await startEngine(
      { ...expiringIn(60_000), authenticate: 'wait' },
      { clock: undefined },
    );
    const outcome = tap(3);
    vi.setSystemTime(Date.now() + hour);
    calls[0].resolve();
    await settle();
    expect(await outcome).toMatchObject(expired);
  });
});
