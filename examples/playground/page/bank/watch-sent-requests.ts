import type { SentRequest } from '../../api-types.js';
import { createStore } from '../store.js';
import { pageVisibility } from '../visibility.js';
import type { BankClient } from './bank-client.js';

/** The pause between long polls, so that a burst of requests does not reload the list once for each. */
const minPauseMs = 150;
/** The pause after an error, and in a tab that does not hold the lock for long polling. */
const pollIntervalMs = 1000;

interface SentRequestsState {
  readonly sent: readonly SentRequest[];
  /** Why the list may be out of date. */
  readonly error?: 'unreachable' | Error;
}

/** Keeps the list of sent requests current while the page is visible, and reconnects after a server restart. */
export function watchSentRequests(bank: BankClient) {
  const sentRequests = createStore<SentRequestsState>({ sent: [] });
  let controller: AbortController | undefined;

  async function poll(signal: AbortSignal): Promise<void> {
    let version = '';
    while (!signal.aborted) {
      let pauseMs = pollIntervalMs;
      try {
        // A browser opens at most six connections to a server, so only the tab with the lock long-polls. The other
        // tabs send no version, and get their reply at once.
        const next = await navigator.locks.request('playground:sent', { ifAvailable: true }, (lock) => {
          if (lock) pauseMs = minPauseMs;
          return bank.waitForSentList(lock ? version : '', signal);
        });
        if (next.version !== version) sentRequests.set({ sent: next.sent });
        version = next.version;
      } catch (error) {
        if (signal.aborted) return;
        version = '';
        pauseMs = pollIntervalMs;
        const { sent } = sentRequests.getSnapshot();
        // The bank client sets `cause` only when the server did not answer.
        const isUnreachable = error instanceof Error && Boolean(error.cause);
        sentRequests.set({ sent, error: isUnreachable ? 'unreachable' : (error as Error) });
      }
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }

  function restart(): void {
    controller?.abort();
    controller = new AbortController();
    if (pageVisibility.getSnapshot()) void poll(controller.signal);
  }
  pageVisibility.subscribe(restart);
  restart();
  return sentRequests;
}
