import { accountOf, type Log } from './log.js';

/** Work in progress, which `close` waits for. */
export class Tasks {
  #running = 0;
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Logs a failure under `event`, so that no background work can end the process. */
  track(event: string, work: Promise<unknown>): void {
    this.#running += 1;
    work.then(this.#end, (error) => {
      this.#log({ level: 'error', event, error: accountOf(error) });
      this.#end();
    });
  }

  readonly #end = () => {
    this.#running -= 1;
  };

  /** Gives up after `patienceMs`: a client that stalls its upload must not hold a shutdown for ever. */
  async finished(patienceMs: number): Promise<void> {
    const deadline = performance.now() + patienceMs;
    while (this.#running > 0 && performance.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
}
