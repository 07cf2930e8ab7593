import type { WireMessage } from './wire.js';

/** Attempts and foreign charts are counted apart, so that neither can push the other out. */
const maxSessionsOfEachKind = 50;
/** Per session, in characters of JSON: about 200 steps, where a real attempt has fewer than 20. */
const maxSessionSize = 160_000;

interface SessionLog {
  readonly isForeign: boolean;
  readonly messages: WireMessage[];
  size: number;
}

const measureMessage = (message: WireMessage | undefined) => JSON.stringify(message ?? '').length;

/** Keeps the messages of the latest sessions, for a receiver that connects late. Its size is bounded for any input. */
export class Backlog {
  readonly #sessions = new Map<string, SessionLog>();

  add(message: WireMessage): void {
    const { type, sessionId } = message;
    if (type === 'service.register')
      this.#sessions.set(sessionId, { isForeign: message.isForeign === true, messages: [], size: 0 });
    const log = this.#sessions.get(sessionId);
    if (!log) return;
    log.messages.push(message);
    log.size += measureMessage(message);
    // The first message stays, because it holds the chart.
    while (log.size > maxSessionSize && log.messages.length > 2)
      log.size -= measureMessage(log.messages.splice(1, 1)[0]);
    if (type === 'service.register') this.#dropExcess(log.isForeign);
  }

  has(sessionId: string): boolean {
    return this.#sessions.has(sessionId);
  }

  messages(): WireMessage[] {
    return [...this.#sessions.values()].flatMap(({ messages }) => messages);
  }

  /** Drops the oldest finished session if there is one, because an old one may still be waiting for a person. */
  #dropExcess(isForeign: boolean): void {
    const sessions = [...this.#sessions].filter(([, log]) => log.isForeign === isForeign);
    if (sessions.length <= maxSessionsOfEachKind) return;
    const oldest =
      sessions.find(([, { messages }]) => messages.at(-1)?.type === 'service.stop') ?? sessions[0];
    if (oldest) this.#sessions.delete(oldest[0]);
  }
}
