import { type Clock, maxTimerMs } from './options.js';

/** Holds at most one timeout at a time. */
export class Timer {
  readonly #clock: Clock;
  #active: { readonly id: unknown } | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /**
   * Replaces any earlier timeout, and returns the clock's id. A delay too long for a timer, such as Infinity, sets
   * none.
   */
  set(milliseconds: number, callback: () => void): unknown {
    this.clear();
    if (milliseconds <= maxTimerMs)
      this.#active = { id: this.#clock.setTimeout(callback, Math.max(0, milliseconds)) };
    return this.#active?.id;
  }

  clear(): void {
    if (this.#active) this.#clock.clearTimeout(this.#active.id);
    this.#active = undefined;
  }
}
