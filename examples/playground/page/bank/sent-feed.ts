import type { Sent } from '../../shapes.js';
import { createStore } from '../store.js';
import { isPageVisible } from '../visibility.js';
import type { Bank } from './bank.js';

/** A script that sends hundreds of requests must not make as many lists. */
const pauseMs = 150;
/** After a fault, and in a tab that may hold no long poll. */
const pollIntervalMs = 1000;

interface Feed {
  readonly sent: readonly Sent[];
  /** Why the list may be out of date. */
  readonly fault?: 'stopped' | Error;
}

/** Keeps the bank's list current while the page is in view, and finds the server again after a restart. */
export function followSent(bank: Bank) {
  const feed = createStore<Feed>({ sent: [] });
  let following: AbortController | undefined;

  async function follow(signal: AbortSignal): Promise<void> {
    let version = '';
    while (!signal.aborted) {
      let pause = pollIntervalMs;
      try {
        // A browser has six connections to this server, so only one tab waits. Without a version the reply comes at once.
        const next = await navigator.locks.request('playground:sent', { ifAvailable: true }, (lock) => {
          if (lock) pause = pauseMs;
          return bank.nextSentList(lock ? version : '', signal);
        });
        if (next.version !== version) feed.set({ sent: next.sent });
        version = next.version;
      } catch (error) {
        if (signal.aborted) return;
        version = '';
        pause = pollIntervalMs;
        const { sent } = feed.getSnapshot();
        feed.set({ sent, fault: Object(error).cause ? 'stopped' : (error as Error) });
      }
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  function restart(): void {
    following?.abort();
    following = new AbortController();
    if (isPageVisible.getSnapshot()) void follow(following.signal);
  }
  isPageVisible.subscribe(restart);
  restart();
  return feed;
}
