import { readErrorDetail, StepUpError } from '../protocol/error.js';
import type { Settings } from './options.js';

export const disposedError = () => new StepUpError('disposed', 'This engine was disposed: create another.');

/** Makes the server adapter calls that happen outside a chart. Each has a timeout, and all can be aborted together. */
export class ServerCalls {
  readonly #settings: Settings;
  readonly #pending = new Set<(error: unknown) => void>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Makes one call. `read` runs as soon as the reply arrives, unless the call has timed out or was aborted. */
  request<Given, T>(
    method: string,
    call: (signal: AbortSignal) => Promise<Given>,
    read: (reply: Given) => T,
  ): Promise<T> {
    const { clock, timeouts, report } = this.#settings;
    const controller = new AbortController();

    return new Promise((resolve, reject) => {
      const release = () => {
        clock.clearTimeout(timer);
        controller.abort();
        return this.#pending.delete(fail);
      };
      const fail = (error: unknown) => {
        release();
        reject(error);
      };
      const timer = clock.setTimeout(
        () => fail(new StepUpError('no-reply', `server.${method} gave no reply in ${timeouts.network} ms.`)),
        timeouts.network,
      );
      this.#pending.add(fail);

      const onThrow = (cause: unknown) => {
        if (!release()) return;
        reject(
          new StepUpError('no-reply', `server.${method} threw: see \`cause\`.`, {
            cause,
            detail: readErrorDetail(cause),
          }),
        );
        report(cause);
      };
      (async () => call(controller.signal))()
        .then((reply) => release() && resolve(read(reply)), onThrow)
        .catch(reject);
    });
  }

  abortAll(): void {
    for (const fail of this.#pending) fail(disposedError());
  }
}
