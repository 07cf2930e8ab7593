import { type Clock, maxTimerMs } from './options.js';

/** One timer that can be set again. */
export class Timer {
  readonly #clock: Clock;
  #active: { readonly id: unknown } | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Replaces what was set. A wait too long for a timer, such as Infinity, sets none. Returns the clock's id. */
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
