import { type Link, startUnrefTimer } from './link.js';
import { newSenderId } from './translate.js';
import type { FrameLike, WindowLike } from './types.js';
import { pingType, readyType } from './wire.js';

const pingIntervalMs = 1000;

/** Posts to the page in an iframe or another window, and only while that page has the given origin. */
export function openWindowLink(target: FrameLike | WindowLike, origin: string, onReady: () => void): Link {
  const frame = 'postMessage' in target ? undefined : target;
  const peer = () => (frame ? frame.contentWindow : (target as WindowLike));
  const sender = newSenderId();
  let isReady = false;
  let stopPinging = () => {};

  // Pinging never stops, because an opener is not told when its window reloads.
  function keepPinging(): void {
    stopPinging();
    stopPinging = startUnrefTimer(keepPinging, pingIntervalMs);
    peer()?.postMessage({ type: pingType, sender }, origin);
  }

  function onMessage(event: MessageEvent): void {
    if (event.source !== peer() || event.origin !== origin || event.data?.type !== readyType) return;
    isReady = true;
    onReady();
  }

  addEventListener('message', onMessage);
  frame?.addEventListener('load', keepPinging);
  keepPinging();

  return {
    send(message) {
      if (isReady) peer()?.postMessage(message, origin);
    },
    close() {
      stopPinging();
      removeEventListener('message', onMessage);
      frame?.removeEventListener('load', keepPinging);
    },
  };
}
