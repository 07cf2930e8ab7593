import type { Clock } from '../engine/options.js';

/** A clock that moves only when it is told to. */
export interface ManualClock extends Clock {
  /** Milliseconds since the clock was created, including the time slept. */
  now(): number;
  /** Moves time forward, and fires the timers that fall due, in order. */
  advance(milliseconds: number): void;
  /** Moves time forward without advancing any timer, as happens while an app is suspended. */
  sleep(milliseconds: number): void;
  /** Milliseconds until each timer that is set fires, the soonest first. */
  timers(): number[];
}

/**
 * Creates a clock for tests. Unlike XState's `SimulatedClock`, it can sleep, and can list the timers that are set.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { buildNotification, createManualClock, createScriptedAdapters } from 'stepup-engine/testing';
 *
 * const clock = createManualClock();
 * const { adapters } = createScriptedAdapters({ notifications: [buildNotification({ id: 'n1', authlevel: 1 })] });
 * const stepUp = createStepUp({ ...adapters, clock });
 * await stepUp.getNotifications();
 *
 * const outcome = stepUp.updateNotification('n1', 'YES');
 * clock.advance(300_000); // Nobody types the password.
 * console.log((await outcome).reason); // timeout
 * ```
 */
export function createManualClock(): ManualClock {
  const timers = new Set<{ readonly callback: () => void; readonly due: number }>();
  const soonestFirst = () => [...timers].sort((a, b) => a.due - b.due);
  let awake = 0;
  let slept = 0;
  return {
    isVirtual: true,
    now: () => awake + slept,
    setTimeout(callback, milliseconds) {
      const timer = { callback, due: awake + milliseconds };
      timers.add(timer);
      return timer;
    },
    clearTimeout: (timer) => void timers.delete(timer as never),
    advance(milliseconds) {
      const until = awake + milliseconds;
      for (let [next] = soonestFirst(); next && next.due <= until; [next] = soonestFirst()) {
        timers.delete(next);
        awake = next.due;
        next.callback();
      }
      awake = until;
    },
    sleep(milliseconds) {
      slept += milliseconds;
    },
    timers: () => soonestFirst().map(({ due }) => due - awake),
  };
}
