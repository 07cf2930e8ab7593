import { createWebSocketReceiver, createWindowReceiver, type ParsedReceiverEvent } from '@xstate/inspect';
import { isLoopback, pingType, presenceType } from '../engine.js';

type Listener = (message: ParsedReceiverEvent) => void;

/**
 * Returns a function that parses one raw message with @xstate/inspect's window receiver, and passes the result to
 * `listener`. The receiver gets fake windows, because on real ones it accepts every sender and replies to any
 * origin.
 */
export function createMessageParser(listener: Listener, reply: (message: unknown) => void = () => {}) {
  let handle = (_event: { data: unknown }) => {};
  const fakeWindow = {
    addEventListener(_type: string, handler: typeof handle) {
      handle = handler;
    },
  };
  const fakeTarget = { postMessage: (message: unknown) => reply(message) };
  createWindowReceiver({
    window: fakeWindow as unknown as Window,
    targetWindow: fakeTarget as Window,
  }).subscribe(listener);
  return (data: unknown) => {
    try {
      handle({ data });
    } catch {
      // The receiver throws on a message that is not part of its protocol. Such messages are ignored.
    }
  };
}

/** Listens to the window that embeds or opened this page. The server's CSP decides who may embed it. */
export function listenToWindow(listener: Listener, onAttach: () => void): void {
  const knownSenders = new Set<unknown>();
  let parseMessage: ((data: unknown) => void) | undefined;
  addEventListener('message', ({ source, origin, data }) => {
    const isParent = source === parent && parent !== window;
    const isOpener = source === opener && (origin === location.origin || isLoopback(origin));
    if (!source || !(isParent || isOpener) || origin === 'null') return;
    if (data?.type !== pingType) return parseMessage?.(data);
    if (knownSenders.has(data.sender)) return;
    knownSenders.add(data.sender);
    parseMessage = createMessageParser(listener, (message) =>
      (source as Window).postMessage(message, origin),
    );
    onAttach();
  });
}

const retryMs = 1000;

/**
 * Listens to the relay that `stepup inspect` runs. `onAppCount` gets the number of apps connected to the relay, or
 * undefined when the connection closes.
 */
export function listenToRelay(listener: Listener, onAppCount: (count: number | undefined) => void): void {
  // The library neither exposes its socket nor reports that it closed, so the constructor is wrapped while the
  // library creates the socket.
  const NativeSocket = WebSocket;
  globalThis.WebSocket = class extends NativeSocket {
    constructor(url: string | URL) {
      super(url);
      this.addEventListener('close', () => {
        onAppCount(undefined);
        setTimeout(() => listenToRelay(listener, onAppCount), retryMs);
      });
    }
  };
  try {
    const protocol = location.protocol === 'https:' ? 'wss' : 'ws';
    createWebSocketReceiver({ server: location.host, protocol, serialize: undefined }).subscribe(
      (message) => {
        const { type, apps } = message as { type: string; apps?: number };
        if (type === presenceType) onAppCount(apps);
        else listener(message);
      },
    );
  } finally {
    globalThis.WebSocket = NativeSocket;
  }
}
