import { type Actor, createActor } from 'xstate';
import type { Clock } from '../engine/options.js';
import { pacing } from './pacing.js';

/** Numbers the changes to the layout, and tells which of them the `pacing` chart has seen settle. */
export class Pacer {
  readonly actor: Actor<typeof pacing>;
  readonly #guardMs: number;
  #lastSerial = 0;
  /** The latest change that may have moved any button. */
  #movedAt = 0;

  constructor(guardMs: number, clock: Clock | undefined) {
    this.#guardMs = guardMs;
    this.actor = createActor(pacing, { input: guardMs, ...(clock && { clock }) });
  }

  /** A card that was closed up to this change has been shown for long enough. */
  get lingered(): number {
    return this.actor.getSnapshot().context.lingered;
  }

  /** Starts the timer of a change, and returns its serial number. */
  noteChange(type: 'appeared' | 'left'): number {
    const serial = ++this.#lastSerial;
    if (type === 'left' || this.#guardMs > 0) this.actor.send({ type, serial });
    return serial;
  }

  /** Makes every button ignore presses for a moment. Returns the change's serial number. */
  guardAll(): number {
    this.#movedAt = this.noteChange('appeared');
    return this.#movedAt;
  }

  /** Whether buttons that came with this change, or else with the page, still ignore presses. */
  isGuarded(serial = 0): boolean {
    return this.#guardMs > 0 && Math.max(serial, this.#movedAt) > this.actor.getSnapshot().context.settled;
  }

  /** Starts or stops the tick that redraws the time left. */
  setCounting(isCounting: boolean): void {
    if (isCounting !== this.actor.getSnapshot().matches('counting'))
      this.actor.send({ type: isCounting ? 'count' : 'rest' });
  }
}
