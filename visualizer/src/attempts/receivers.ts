import { createWebSocketReceiver, createWindowReceiver, type ParsedReceiverEvent } from '@xstate/inspect';
import { isLoopback, knock, presence } from '../engine.js';

type Listener = (message: ParsedReceiverEvent) => void;

/**
 * The library's window receiver, on a stand-in for each window: left alone, it would hear every sender and
 * answer to any origin. Returns the function that feeds it.
 */
export function openReceiver(listener: Listener, reply: (message: unknown) => void = () => {}) {
  let handle = (_event: { data: unknown }) => {};
  const window = {
    addEventListener(_type: string, handler: typeof handle) {
      handle = handler;
    },
  };
  const targetWindow = { postMessage: (message: unknown) => reply(message) };
  createWindowReceiver({
    window: window as unknown as Window,
    targetWindow: targetWindow as Window,
  }).subscribe(listener);
  return (data: unknown) => {
    try {
      handle({ data });
    } catch {
      // The receiver throws at a message that is not of its protocol.
    }
  };
}

/** Hears the window that holds or opened this page. Who may hold it is for its server's CSP to say. */
export function listenToWindow(listener: Listener, onAttach: () => void): void {
  const senders = new Set<unknown>();
  let feed: ((data: unknown) => void) | undefined;
  addEventListener('message', ({ source, origin, data }) => {
    const isParent = source === parent && parent !== window;
    const isOpener = source === opener && (origin === location.origin || isLoopback(origin));
    if (!source || !(isParent || isOpener) || origin === 'null') return;
    if (data?.type !== knock) return feed?.(data);
    if (senders.has(data.sender)) return;
    senders.add(data.sender);
    feed = openReceiver(listener, (message) => (source as Window).postMessage(message, origin));
    onAttach();
  });
}

const retryMs = 1000;

/** Hears `stepup inspect`. `onApps` gets the number of apps connected to it, or nothing while it is away. */
export function listenToRelay(listener: Listener, onApps: (count: number | undefined) => void): void {
  // The library keeps its socket to itself and never says that it closed, so catch the socket as it is made.
  const NativeSocket = WebSocket;
  globalThis.WebSocket = class extends NativeSocket {
    constructor(url: string | URL) {
      super(url);
      this.addEventListener('close', () => {
        onApps(undefined);
        setTimeout(() => listenToRelay(listener, onApps), retryMs);
      });
    }
  };
  try {
    const protocol = location.protocol === 'https:' ? 'wss' : 'ws';
    createWebSocketReceiver({ server: location.host, protocol, serialize: undefined }).subscribe(
      (message) => {
        const { type, apps } = message as { type: string; apps?: number };
        if (type === presence) onApps(apps);
        else listener(message);
      },
    );
  } finally {
    globalThis.WebSocket = NativeSocket;
  }
}
