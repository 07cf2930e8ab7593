// The messages of the @xstate/inspect protocol. It predates XState 5, so charts, states and events are JSON
// text in XState 4's form. `at`, `step`, `isForeign`, `invokedBy` and `status` are ours; the protocol's receivers
// pass them on untouched.

/** "STEP" on a phone's keys. */
export const defaultPort = 7837;

/** A receiver sends this when it is ready. It is the only message that a sender acts on. */
export const readyType = 'xstate.inspecting';

/** A sender posts this to a window, so that the window learns which origin to send `readyType` to. */
export const pingType = 'stepup.knock';

/** The relay sends this to its pages, with the number of connected apps. */
export const presenceType = 'service.presence';

/** The relay closes a connection that sends a longer message. */
export const maxMessageBytes = 64_000;

/** Twice what the backlog can hold, so that only a receiver that has stopped reading reaches it. */
export const maxUnsentBytes = 32_000_000;

/** The largest chart that is drawn, because laying one out blocks the page. Parts are states and transitions. */
export const chartLimits = { parts: 500, depth: 16, bytes: 48_000 };

/** Counts without `TextEncoder`, which older versions of React Native lack. */
export const countJsonBytes = (value: unknown) =>
  encodeURIComponent(JSON.stringify(value)).replace(/%../g, '.').length;

interface RegisterFields {
  readonly id: string;
  readonly machine: string;
  /** Set for any chart other than the five levels. */
  readonly isForeign?: boolean | undefined;
  /** The session of the nearest chart above this one. It may register later than its child. */
  readonly parent?: string | undefined;
  /** The parent's state that started this chart, and the id of its `invoke` if this chart is that very actor. */
  readonly invokedBy?: { readonly state: string; readonly id?: string | undefined } | undefined;
}

interface StateFields {
  readonly state: string;
  /** Epoch milliseconds on the sender's clock. */
  readonly at: number;
  /** Counts a session's states from 0, so that a receiver can drop what a replay repeats. */
  readonly step: number;
}

export type WireMessage = { readonly sessionId: string } & (
  | ({ readonly type: 'service.register' } & RegisterFields & StateFields)
  | { readonly type: 'service.event'; readonly event: string }
  | ({ readonly type: 'service.state' } & StateFields)
  | { readonly type: 'service.stop'; readonly status?: string | undefined }
);

/** Returns XState 4's name for an event that XState 5 raises itself. */
export function toWireEventType(type: string): string {
  return type
    .replace(/^xstate\.done\.actor\./, 'done.invoke.')
    .replace(/^xstate\.done\.state\./, 'done.state.')
    .replace(/^xstate\.error\.actor\./, 'error.platform.')
    .replace(/^xstate\.after\.([^.]+)\./, 'xstate.after($1)#');
}
