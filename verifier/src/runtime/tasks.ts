import { accountOf, type Log } from './log.js';

/** Work in progress, which `close` waits for. */
export class Tasks {
  readonly #running = new Set<Promise<unknown>>();
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Logs a failure under `event`, so that no background work can end the process. */
  track(event: string, work: Promise<unknown>): void {
    const task: Promise<unknown> = work
      .catch((error) => this.#log({ level: 'error', event, error: accountOf(error) }))
      .then(() => this.#running.delete(task));
    this.#running.add(task);
  }

  /** Gives up after `patienceMs`: a client that stalls its upload must not hold a shutdown for ever. */
  async finished(patienceMs: number): Promise<void> {
    const deadline = performance.now() + patienceMs;
    while (this.#running.size > 0 && performance.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
}
