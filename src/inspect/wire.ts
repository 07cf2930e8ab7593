// The messages of the @xstate/inspect protocol. It predates XState 5, so charts, states and events are JSON
// text in XState 4's form. `at` and `step` are ours; the protocol's receivers pass them on untouched.

/** "STEP" on a phone's keys. */
export const defaultPort = 7837;

/** A receiver sends this when it is ready. It is the only message that a sender acts on. */
export const readyType = 'xstate.inspecting';

/** A sender posts this to a window, so that the window learns which origin to send `readyType` to. */
export const pingType = 'stepup.knock';

/** The relay sends this to its pages, with the number of connected apps. */
export const presenceType = 'service.presence';

interface StateFields {
  readonly state: string;
  /** Epoch milliseconds on the sender's clock. */
  readonly at: number;
  /** Counts an attempt's states from 0, so that a receiver can drop what a replay repeats. */
  readonly step: number;
}

export type WireMessage = { readonly sessionId: string } & (
  | ({ readonly type: 'service.register'; readonly id: string; readonly machine: string } & StateFields)
  | { readonly type: 'service.event'; readonly event: string }
  | ({ readonly type: 'service.state' } & StateFields)
  | { readonly type: 'service.stop' }
);

/** Returns XState 4's name for an event that XState 5 raises itself. */
export function toWireEventType(type: string): string {
  return type
    .replace(/^xstate\.done\.actor\./, 'done.invoke.')
    .replace(/^xstate\.error\.actor\./, 'error.platform.')
    .replace(/^xstate\.after\.([^.]+)\./, 'xstate.after($1)#');
}
