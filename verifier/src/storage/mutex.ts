/** A lock that is granted in the order of asking. */
export class Mutex {
  #last = Promise.resolve();

  /** Resolves the function that unlocks it. */
  lock(): Promise<() => void> {
    const earlier = this.#last;
    return new Promise((granted) => {
      this.#last = new Promise((ended) => earlier.then(() => granted(ended)));
    });
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    const unlock = await this.lock();
    try {
      return await work();
    } finally {
      unlock();
    }
  }
}
