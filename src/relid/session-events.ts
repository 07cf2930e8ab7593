import { callSafely } from '../protocol/call-safely.js';
import type { Bridge } from './bridge.js';
import { sessionEndedText } from './codes.js';
import { buildSessionEvent } from './envelopes.js';
import type { RdnaClientOptions } from './types.js';

type LogOffCause = Parameters<NonNullable<RdnaClientOptions['onLogOff']>>[0];

/** Tells the app that its session is over. */
export function createSessionEvents(
  { emit, enqueue }: Bridge,
  { userID = '', onLogOff, words }: RdnaClientOptions,
  report: (error: unknown) => void,
) {
  return {
    logOff(cause: LogOffCause): void {
      emit('onUserLoggedOff', () => buildSessionEvent(userID));
      // The event goes first, because the hook may uninstall this client.
      if (onLogOff) enqueue(() => callSafely(onLogOff, cause, report));
    },

    /** Emits `onSessionTimeout` if a failure's `detail` says that the session has ended. */
    emitTimeoutIfSignedOut(detail: string | undefined): void {
      if (detail === 'unauthenticated') emit('onSessionTimeout', () => sessionEndedText(words));
    },
  };
}

export type SessionEvents = ReturnType<typeof createSessionEvents>;
