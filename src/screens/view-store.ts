import { callSafely } from '../protocol/call-safely.js';

/** Holds the latest view, and tells subscribers of each new one. */
export class ViewStore<View> {
  view: View;
  readonly #build: () => View;
  readonly #reportError: (error: unknown) => void;
  readonly #listeners = new Set<(view: View) => void>();
  #isBuilding = false;
  #isOutdated = false;
  #isClosed = false;

  constructor(initial: View, build: () => View, reportError: (error: unknown) => void) {
    this.view = initial;
    this.#build = build;
    this.#reportError = reportError;
  }

  /** Building a view can send events that ask for another. Subscribers see only the last of those. */
  refresh(): void {
    this.#isOutdated = true;
    if (this.#isBuilding) return;
    this.#isBuilding = true;
    try {
      while (this.#isOutdated && !this.#isClosed) {
        this.#isOutdated = false;
        this.view = this.#build();
        if (!this.#isOutdated) this.#publish();
      }
    } finally {
      this.#isBuilding = false;
    }
  }

  subscribe(listener: (view: View) => void): () => void {
    // The wrapper lets one function subscribe twice.
    const subscription = (view: View) => listener(view);
    this.#listeners.add(subscription);
    callSafely(subscription, this.view, this.#reportError);
    return () => void this.#listeners.delete(subscription);
  }

  /** Publishes a last view, and builds no more. */
  close(last: View): void {
    this.#isClosed = true;
    this.view = last;
    this.#publish();
    this.#listeners.clear();
  }

  #publish(): void {
    for (const listener of [...this.#listeners])
      if (this.#listeners.has(listener)) callSafely(listener, this.view, this.#reportError);
  }
}
