import type { ParsedReceiverEvent } from '@xstate/inspect';
import { useLayoutEffect, useState } from 'preact/hooks';
import { applyMessage } from './apply-message.js';
import type { Attempt } from './attempt.js';
import { listenToRelay, listenToWindow } from './listen.js';

/** The attempts that running apps have reported, and the state of the connections to those apps. */
export interface LiveAttempts {
  readonly attempts: readonly Attempt[];
  /**
   * The number of apps connected to the relay (`stepup inspect`). It is `disconnected` while the relay cannot be
   * reached, and `none` when the page has no relay.
   */
  readonly relay: number | 'disconnected' | 'none';
  /** Whether an engine in the parent or opener window has attached. */
  readonly isWindowAttached: boolean;
}

/** Starts listening at the first render, and listens for as long as the page lives. */
export function useLiveAttempts(hasRelay: boolean): LiveAttempts & { clear(): void } {
  const [live, setLive] = useState<LiveAttempts>({
    attempts: [],
    relay: hasRelay ? 0 : 'none',
    isWindowAttached: false,
  });
  useLayoutEffect(() => {
    const onMessage = (message: ParsedReceiverEvent) =>
      setLive((previous) => ({ ...previous, attempts: applyMessage(previous.attempts, message) }));
    listenToWindow(onMessage, () => setLive((previous) => ({ ...previous, isWindowAttached: true })));
    if (hasRelay)
      listenToRelay(onMessage, (apps) =>
        setLive((previous) => ({ ...previous, relay: apps ?? 'disconnected' })),
      );
  }, [hasRelay]);
  return {
    ...live,
    clear: () =>
      setLive((previous) => ({
        ...previous,
        attempts: previous.attempts.filter((attempt) => attempt.isRunning),
      })),
  };
}
