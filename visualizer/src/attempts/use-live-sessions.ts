import type { ParsedReceiverEvent } from '@xstate/inspect';
import { useLayoutEffect, useState } from 'preact/hooks';
import { applyMessage } from './apply-message.js';
import { listenToRelay, listenToWindow } from './listen.js';
import type { Session } from './session.js';

/** The sessions that running apps have reported, and the state of the connections to those apps. */
export interface LiveSessions {
  readonly sessions: readonly Session[];
  /**
   * The number of apps connected to the relay (`stepup inspect`). It is `disconnected` while the relay cannot be
   * reached, and `none` when the page has no relay.
   */
  readonly relay: number | 'disconnected' | 'none';
  /** Whether an engine in the parent or opener window has attached. */
  readonly isWindowAttached: boolean;
}

/** Starts listening at the first render, and listens for as long as the page lives. */
export function useLiveSessions(hasRelay: boolean): LiveSessions & { clear(): void } {
  const [live, setLive] = useState<LiveSessions>({
    sessions: [],
    relay: hasRelay ? 0 : 'none',
    isWindowAttached: false,
  });
  useLayoutEffect(() => {
    const onMessage = (message: ParsedReceiverEvent) =>
      setLive((previous) => ({ ...previous, sessions: applyMessage(previous.sessions, message) }));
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
        sessions: previous.sessions.filter((session) => session.isRunning),
      })),
  };
}
