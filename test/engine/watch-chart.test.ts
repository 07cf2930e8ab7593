import { beforeEach, describe, expect, test, vi } from 'vitest';
import { settle } from '../support/engine.js';
import { rig, unauthenticated } from './watch-rig.js';

beforeEach(() => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
});

const countOpenWaits = (server) => server.waits.filter(({ signal }) => !signal.aborted).length;

test('a refused session backs off to two minutes, with jitter', async () => {
  Math.random.mockReturnValue(0.5);
  const { stepUp, server, pauses } = rig();
  server.failure = unauthenticated;
  stepUp.watch();
  expect(await pauses(9)).toEqual([750, 1500, 3000, 6000, 12_000, 24_000, 48_000, 90_000, 90_000]);
});

test('a wait is at most 25 s, however long the network timeout is', async () => {
  const { stepUp, server } = rig({ canWait: true, options: { timeouts: { network: 60_000 } } });
  stepUp.watch();
  await settle();
  expect(server.waits[0].waitMs).toBe(25_000);
});

describe.each([
  ['offline', new Error('offline')],
  ['unauthenticated', unauthenticated],
])('a listener that hears %s', (expected, failure) => {
  async function hear(react) {
    const engine = rig();
    engine.server.failure = failure;
    const stop = engine.stepUp.watch();
    const unsubscribe = engine.stepUp.subscribe(({ watch }) => {
      if (watch !== expected) return;
      unsubscribe();
      react(engine.stepUp, stop);
    });
    await settle();
    return engine;
  }

  test('may stop the watch', async () => {
    const { clock, status } = await hear((_, stop) => stop());
    expect([clock.timers(), status()]).toEqual([[], undefined]);
  });

  test('may start another, which replaces it', async () => {
    const { clock, server, status } = await hear((stepUp) => stepUp.watch({ recordCount: 1 }));
    expect([clock.timers(), server.lists, status()]).toEqual([
      [1000],
      [undefined, { recordCount: 1 }],
      expected,
    ]);
  });
});

describe('an inspector', () => {
  /** Leads a watch through a long poll, an outage and a refusal, and lets the inspector act on one of its events. */
  async function actOnEvent(number, act) {
    let count = 0;
    const engine = rig({
      canWait: true,
      options: { inspect: () => ++count === number && act(engine.stepUp) },
    });
    const { stepUp, server, advance } = engine;
    stepUp.watch();
    await settle();
    server.failure = new Error('offline');
    server.waits.at(-1)?.resolve(true);
    await settle();
    server.failure = unauthenticated;
    await advance(1000);
    return count >= number && engine;
  }

  async function actOnEachEvent(act, check) {
    let number = 1;
    for (let engine = await actOnEvent(1, act); engine; engine = await actOnEvent(++number, act))
      await check(engine);
    expect(number).toBeGreaterThan(20);
  }

  test('may dispose of the engine at any event, which leaves no request and no timer', async () => {
    // XState warns of an event whose actor was stopped while the inspector looked at it.
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    await actOnEachEvent(
      (stepUp) => stepUp.dispose(),
      ({ server, clock, status }) =>
        expect([countOpenWaits(server), clock.timers(), status()]).toEqual([0, [], undefined]),
    );
  });

  test('may start another watch at any event, which leaves one chart running', async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    await actOnEachEvent(
      (stepUp) => stepUp.watch({ recordCount: 1 }),
      async ({ server, clock, pauses }) => {
        expect(clock.timers()).toHaveLength(1);
        await pauses(1);
        expect(server.lists.at(-1)).toEqual({ recordCount: 1 });
      },
    );
  });

  test('that throws is reported, and changes nothing', async () => {
    const [fault, onError] = [new Error('inspector'), vi.fn()];
    const inspect = () => {
      throw fault;
    };
    const { stepUp, pauses, ids, status } = rig({ options: { inspect, onError } });
    stepUp.watch();
    expect([await pauses(2), ids(), status()]).toEqual([[5000, 5000], ['n1'], 'live']);
    expect(onError).toHaveBeenCalledWith(fault);
  });
});
