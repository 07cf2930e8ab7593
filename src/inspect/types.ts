import type { InspectionEvent } from 'xstate';

// Windows are described by shape, so that these types compile without the DOM's.

export interface WindowLike {
  postMessage(message: unknown, targetOrigin: string): void;
}

export interface FrameLike {
  readonly src: string;
  readonly contentWindow: WindowLike | null;
  addEventListener(type: 'load', listener: () => void): void;
  removeEventListener(type: 'load', listener: () => void): void;
}

/** Where the inspector is. With no options, it is `stepup inspect` on this machine's port 7837. */
export interface InspectorOptions {
  /**
   * The address that `stepup inspect` printed. With `target`, it is the address of the page in that iframe or window,
   * and messages go only to its origin. Default `http://127.0.0.1:7837`.
   */
  readonly url?: string | undefined;
  /**
   * An iframe or a window that shows the inspector's page, to post to instead of opening a WebSocket.
   * `url` then defaults to the iframe's `src`, which must already be set. For a pop-up, pass
   * `{ target: window.open(url), url }` from the pop-up's own origin or from loopback. `null`, as from a blocked
   * pop-up, sends nothing.
   */
  readonly target?: FrameLike | WindowLike | null | undefined;
}

/**
 * An observer to pass to `createStepUp` or `createActor` as `inspect`. One inspector can serve several engines.
 *
 * While nothing listens, it tries again at least every 2 seconds. It keeps the last 50 attempts and 50 other charts,
 * with about 200 steps of each, for a page that opens later.
 */
export interface Inspector {
  /** Takes XState's inspection events. It never throws. */
  next(this: void, event: InspectionEvent): void;
  /** Disconnects permanently. A Node process can exit without calling it. */
  close(this: void): void;
}
