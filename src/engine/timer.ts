import { type Clock, longestDelay } from './options.js';

/** One timer that can be set again. */
export class Timer {
  readonly #clock: Clock;
  #set: { readonly id: unknown } | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Replaces what was set. A wait too long for a timer, such as Infinity, sets none. Returns the clock's id. */
  set(milliseconds: number, callback: () => void): unknown {
    this.clear();
    if (milliseconds <= longestDelay)
      this.#set = { id: this.#clock.setTimeout(callback, Math.max(0, milliseconds)) };
    return this.#set?.id;
  }

  clear(): void {
    if (this.#set) this.#clock.clearTimeout(this.#set.id);
    this.#set = undefined;
  }
}
