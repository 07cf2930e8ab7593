import type { WebSocket } from 'ws';
import * as z from 'zod/mini';
import { Backlog } from '../inspect/backlog.js';
import { maxUnsentBytes, presenceType, readyType, type WireMessage } from '../inspect/wire.js';

const sessionId = z.string().check(z.maxLength(200));
const stateFields = { sessionId, state: z.string(), at: z.number(), step: z.number() };

const messageSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal(readyType) }),
  z.object({
    type: z.literal('service.register'),
    id: z.string(),
    machine: z.string(),
    isForeign: z.optional(z.boolean()),
    parent: z.optional(sessionId),
    invokedBy: z.optional(z.object({ state: z.string(), id: z.optional(z.string()) })),
    ...stateFields,
  }),
  z.object({ type: z.literal('service.event'), event: z.string(), sessionId }),
  z.object({ type: z.literal('service.state'), ...stateFields }),
  z.object({ type: z.literal('service.stop'), sessionId, status: z.optional(z.string()) }),
]);

function parseMessage(text: string) {
  try {
    return messageSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Passes messages from apps to pages. It never writes to an app, and passes on nothing from a page. */
export class Relay {
  readonly #backlog = new Backlog();
  readonly #apps = new Set<WebSocket>();
  readonly #pages = new Set<WebSocket>();
  /** For each running session, the connection that last registered it. */
  readonly #running = new Map<string, WebSocket>();

  /** A client counts as an app until it says that it is ready to receive. */
  addClient(client: WebSocket, mayWatch: boolean): void {
    this.#apps.add(client);
    this.#broadcastPresence();
    // `ws` itself closes a connection that sends too much or breaks the protocol, so the error needs no handling.
    client.on('error', () => {});
    client.on('close', () => this.#removeClient(client));
    client.on('message', (data) => {
      const message = this.#apps.has(client) ? parseMessage(String(data)) : undefined;
      if (!message) return;
      if (message.type !== readyType) this.#forward(message, client);
      else if (mayWatch) this.#addPage(client);
      else client.close(1008, "Only the inspector's own page may watch.");
    });
  }

  #addPage(page: WebSocket): void {
    this.#apps.delete(page);
    this.#pages.add(page);
    for (const message of this.#backlog.messages()) page.send(JSON.stringify(message));
    this.#broadcastPresence();
  }

  #forward(message: WireMessage, app: WebSocket): void {
    const { type, sessionId } = message;
    this.#backlog.add(message);
    if (type === 'service.stop') this.#running.delete(sessionId);
    if (type === 'service.register') {
      this.#running.set(sessionId, app);
      for (const id of this.#running.keys()) if (!this.#backlog.has(id)) this.#running.delete(id);
    }
    this.#broadcast(message);
  }

  /** Also stops the client's sessions, so that they do not look as if they were still waiting. */
  #removeClient(client: WebSocket): void {
    this.#pages.delete(client);
    if (this.#apps.delete(client)) this.#broadcastPresence();
    for (const [sessionId, app] of this.#running) {
      if (app === client) this.#forward({ type: 'service.stop', sessionId }, client);
    }
  }

  #broadcastPresence(): void {
    this.#broadcast({ type: presenceType, apps: this.#apps.size });
  }

  #broadcast(message: object): void {
    const text = JSON.stringify(message);
    for (const page of this.#pages) {
      if (page.bufferedAmount > maxUnsentBytes) page.terminate();
      else page.send(text);
    }
  }
}
