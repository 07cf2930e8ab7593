/** An event that later features subscribe to. Listeners run in turn, and a failure reaches whoever emitted it. */
export class Emitter<Event> {
  readonly #listeners: ((event: Event) => unknown)[] = [];

  subscribe(listener: (event: Event) => unknown): void {
    this.#listeners.push(listener);
  }

  async emit(event: Event): Promise<void> {
    for (const listener of this.#listeners) await listener(event);
  }
}
