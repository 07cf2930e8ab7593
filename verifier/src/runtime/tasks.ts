import { describeError, type Log } from './log.js';
import { poll } from './waiting.js';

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
      this.#log({ level: 'error', event, error: describeError(error) });
      this.#end();
    });
  }

  readonly #end = () => {
    this.#running -= 1;
  };

  /** Gives up after `timeoutMs`: a client that stalls its upload must not hold a shutdown for ever. */
  async finished(timeoutMs: number): Promise<void> {
    await poll({ pauseMs: 5, timeoutMs }, async () => this.#running === 0);
  }
}
