import type { WireMessage } from './wire.js';

const maxAttempts = 50;
/** Per attempt, in characters of JSON: about 200 steps, where a real attempt has fewer than 20. */
const maxAttemptSize = 160_000;

interface AttemptLog {
  readonly messages: WireMessage[];
  size: number;
}

const measureMessage = (message: WireMessage | undefined) => JSON.stringify(message ?? '').length;

/** Keeps the messages of the latest attempts, for a receiver that connects late. Its size is bounded for any input. */
export class Backlog {
  readonly #attempts = new Map<string, AttemptLog>();

  add(message: WireMessage): void {
    const { type, sessionId } = message;
    if (type === 'service.register') this.#attempts.set(sessionId, { messages: [], size: 0 });
    const log = this.#attempts.get(sessionId);
    if (!log) return;
    log.messages.push(message);
    log.size += measureMessage(message);
    // The first message stays, because it holds the chart.
    while (log.size > maxAttemptSize && log.messages.length > 2)
      log.size -= measureMessage(log.messages.splice(1, 1)[0]);
    if (this.#attempts.size > maxAttempts) this.#dropOne();
  }

  has(sessionId: string): boolean {
    return this.#attempts.has(sessionId);
  }

  messages(): WireMessage[] {
    return [...this.#attempts.values()].flatMap(({ messages }) => messages);
  }

  /** Drops the oldest finished attempt if there is one, because an old attempt may still be waiting for a person. */
  #dropOne(): void {
    const attempts = [...this.#attempts];
    const oldest =
      attempts.find(([, { messages }]) => messages.at(-1)?.type === 'service.stop') ?? attempts[0];
    if (oldest) this.#attempts.delete(oldest[0]);
  }
}
