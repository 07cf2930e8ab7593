import type { AdapterCall } from '../adapters/types.js';
import { type ChartReply, isAllowedRefusal, readRefusal } from '../machines/parts/reply.js';
import { readErrorDetail, StepUpError } from '../protocol/error.js';
import type { Settings } from './options.js';

export const disposedError = () => new StepUpError('disposed', 'This engine was disposed: create another.');

/** Calls to the server adapter that no chart makes. Each has a timeout, and all can be ended together. */
export class ServerCalls {
  readonly #settings: Settings;
  readonly #pending = new Set<(error: unknown) => void>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** `read` runs in the tick of the reply, unless the call has ended by then. */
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

  /** What became of a notification: see `ServerAdapter.checkAnswer`. Rejects where the server cannot tell. */
  async checkAnswer(
    tap: Omit<AdapterCall, 'signal'> & { readonly idempotencyKey: string },
  ): Promise<ChartReply | undefined> {
    const { server } = this.#settings.adapters;
    const { checkAnswer } = server;
    if (!checkAnswer) return Promise.reject();
    return this.request(
      'checkAnswer',
      (signal) => checkAnswer.call(server, { ...tap, signal }),
      (result) => {
        const refusal = readRefusal(result);
        if (refusal && isAllowedRefusal('submit', refusal)) return refusal;
        return result?.ok === true ? { ok: true } : undefined;
      },
    );
  }

  abortAll(): void {
    for (const fail of this.#pending) fail(disposedError());
  }
}
