import { callSafely } from '../protocol/call-safely.js';
import type { Callbacks } from './types.js';

/** One visit to a page, from when it appears until another takes its place. */
export class OpenPage {
  /** What tells this page from the one before it. */
  readonly id: string;
  /** Unique to this visit. */
  readonly key: string;
  /** Whether the last entry in its field was held back as empty or incomplete. */
  wasHeldBack = false;
  readonly #callbacks: Callbacks;
  #entryCount = 0;
  #isClosed = false;

  constructor(id: string, serial: number, callbacks: Callbacks) {
    this.id = id;
    this.key = `${serial}`;
    this.#callbacks = callbacks;
  }

  /** Changes with each entry that is taken, which makes a view empty the field. */
  get fieldKey(): string {
    return `${this.key}/${this.#entryCount}`;
  }

  /** Wraps a handler, so that it does nothing once this page has gone. A view may be a moment behind. */
  whileOpen<Args extends unknown[]>(handler: (...args: Args) => unknown): (...args: Args) => void {
    return (...args) => {
      if (!this.#isClosed) callSafely(() => handler(...args), undefined, this.#callbacks.onError);
    };
  }

  noteEntry(isTaken: boolean): void {
    this.wasHeldBack = !isTaken;
    if (isTaken) this.#entryCount += 1;
    this.#callbacks.onChange();
  }

  close(): void {
    this.#isClosed = true;
  }
}
