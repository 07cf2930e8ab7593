import { chooseDropped } from './choose-dropped.js';
import type { WireMessage } from './wire.js';

/** Attempts and foreign charts are counted apart, so that neither can push the other out. */
const maxSessionsOfEachKind = 50;
/** Per session, in characters of JSON: about 200 steps, where a real attempt has fewer than 20. */
const maxSessionSize = 160_000;

interface SessionLog {
  readonly sessionId: string;
  /** Only a foreign chart has one. */
  readonly chartId: string | undefined;
  readonly messages: WireMessage[];
  size: number;
  hasEnded: boolean;
}

const measureMessage = (message: WireMessage | undefined) => JSON.stringify(message ?? '').length;

/** Keeps the messages of the latest sessions, for a receiver that connects late. Its size is bounded for any input. */
export class Backlog {
  readonly #sessions = new Map<string, SessionLog>();

  add(message: WireMessage): void {
    const { type, sessionId } = message;
    if (type === 'service.register') {
      const chartId = message.isForeign ? message.id : undefined;
      this.#sessions.set(sessionId, { sessionId, chartId, messages: [], size: 0, hasEnded: false });
    }
    const log = this.#sessions.get(sessionId);
    if (!log) return;
    log.messages.push(message);
    log.size += measureMessage(message);
    log.hasEnded = type === 'service.stop';
    // The first message stays, because it holds the chart.
    while (log.size > maxSessionSize && log.messages.length > 2)
      log.size -= measureMessage(log.messages.splice(1, 1)[0]);
    if (type === 'service.register') this.#dropExcess(log.chartId !== undefined);
  }

  has(sessionId: string): boolean {
    return this.#sessions.has(sessionId);
  }

  messages(): WireMessage[] {
    return [...this.#sessions.values()].flatMap(({ messages }) => messages);
  }

  #dropExcess(isForeign: boolean): void {
    const peers = [...this.#sessions.values()].filter(({ chartId }) => (chartId !== undefined) === isForeign);
    const dropped = peers.length > maxSessionsOfEachKind && chooseDropped(peers);
    if (dropped) this.#sessions.delete(dropped.sessionId);
  }
}
