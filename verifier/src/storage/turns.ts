/** A lock that is granted in the order of asking. */
export class Turns {
  #last = Promise.resolve();

  /** Resolves the function that ends the turn. */
  take(): Promise<() => void> {
    const earlier = this.#last;
    return new Promise((granted) => {
      this.#last = new Promise((ended) => earlier.then(() => granted(ended)));
    });
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    const end = await this.take();
    try {
      return await work();
    } finally {
      end();
    }
  }
}
