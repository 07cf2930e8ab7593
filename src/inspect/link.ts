import type { WireMessage } from './wire.js';

/** A way to an inspector that may not be there. While it is not, `send` drops the message. */
export interface Link {
  send(message: WireMessage): void;
  close(): void;
}

/** A timer that does not keep Node running. Returns the function that clears it. */
export function startUnrefTimer(callback: () => void, milliseconds: number): () => void {
  const timer = setTimeout(callback, milliseconds);
  (timer as { unref?(): void }).unref?.();
  return () => clearTimeout(timer);
}
