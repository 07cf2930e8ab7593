import type { WireMessage } from './wire.js';

/** A connection to an inspector. While the inspector is unreachable, `send` drops the message. */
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
