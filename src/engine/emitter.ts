import { callSafely } from '../protocol/call-safely.js';

type Listener<T> = (payload: T) => unknown;

/**
 * Delivers events in the order in which they happened. An event that a listener causes waits until every listener has
 * received the current one. Otherwise a dialog could be told to open after it was told to close.
 */
export class Emitter<Events> {
  readonly #listeners = new Set<{ event: keyof Events; listener: Listener<never> }>();
  readonly #queue: (() => void)[] = [];
  readonly #report: (error: unknown) => void;
  #isDelivering = false;

  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  on<Name extends keyof Events>(event: Name, listener: Listener<Events[Name]>): () => void {
    const entry = { event, listener };
    this.#listeners.add(entry);
    return () => void this.#listeners.delete(entry);
  }

  /** Emits each of `events` in turn, with nothing in between. */
  emit(events: Partial<Events>): void {
    this.#enqueue(() => {
      for (const event in events) {
        for (const entry of [...this.#listeners]) {
          if (entry.event !== event || !this.#listeners.has(entry)) continue;
          callSafely(entry.listener, events[event] as never, this.#report);
        }
      }
    });
  }

  /** Drops every listener, once the events already emitted are delivered. */
  close(): void {
    this.#enqueue(() => this.#listeners.clear());
  }

  #enqueue(delivery: () => void): void {
    this.#queue.push(delivery);
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    while (this.#queue.length > 0) this.#queue.shift()?.();
    this.#isDelivering = false;
  }
}
