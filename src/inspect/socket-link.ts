import { type Link, startUnrefTimer } from './link.js';
import { maxUnsentBytes } from './wire.js';

/** The part of a WebSocket that browsers, React Native and `ws` share. Receiving is left out on purpose. */
interface Socket {
  readonly readyState: number;
  readonly bufferedAmount?: number | undefined;
  addEventListener(type: 'open' | 'close' | 'error', listener: () => void): void;
  send(text: string): void;
  close(): void;
  /** Only in `ws`: closes without waiting for the other side. */
  terminate?(): void;
}

export type OpenSocket = (url: string) => Socket;

const openState = 1;
const firstRetryMs = 250;
const maxRetryMs = 2000;
const stallMs = 2000;

/** Sends to `stepup inspect`, and reconnects for as long as it is unreachable. */
export function openSocketLink(url: string, openSocket: OpenSocket, onReady: () => void): Link {
  let socket: Socket | undefined;
  let retryMs = firstRetryMs;
  let stopTimer: (() => void) | undefined;

  const countUnsentBytes = () => socket?.bufferedAmount ?? 0;

  function setTimer(callback: () => void, milliseconds: number): void {
    stopTimer?.();
    stopTimer = startUnrefTimer(() => {
      stopTimer = undefined;
      callback();
    }, milliseconds);
  }

  function retry(): void {
    const old = socket;
    socket = undefined;
    if (old?.terminate) old.terminate();
    else old?.close();
    setTimer(connect, retryMs);
    retryMs = Math.min(2 * retryMs, maxRetryMs);
  }

  function connect(): void {
    try {
      const next = openSocket(url);
      socket = next;
      next.addEventListener('open', () => {
        retryMs = firstRetryMs;
        if (socket === next) onReady();
      });
      for (const type of ['close', 'error'] as const) {
        next.addEventListener(type, () => socket === next && retry());
      }
    } catch {
      // A content security policy, or a platform without WebSocket, throws at once. A retry would fail in the same
      // way.
    }
  }

  /** Bytes that an inspector never reads would grow without bound, and would keep Node from exiting. */
  function watchForStall(): void {
    const before = countUnsentBytes();
    if (before > maxUnsentBytes) retry();
    else if (before > 0 && !stopTimer)
      setTimer(() => (countUnsentBytes() >= before ? retry() : watchForStall()), stallMs);
  }

  connect();
  return {
    send(message) {
      if (socket?.readyState !== openState) return;
      socket.send(JSON.stringify(message));
      watchForStall();
    },
    close() {
      const old = socket;
      socket = undefined;
      stopTimer?.();
      old?.close();
    },
  };
}
