import type { Push } from '../delivery/push-queue.js';
import type { Live } from '../live/live.js';
import type { Settings } from '../options.js';
import type { Key } from '../storage/key.js';
import type { Scrubber } from '../storage/scrubber.js';
import type { Store } from '../storage/store.js';
import type { Log } from './log.js';
import type { Tasks } from './tasks.js';

/** What every part of one verifier shares. */
export interface Context {
  readonly settings: Settings;
  /** Each request has its own, which knows when the request began. */
  readonly store: Store;
  readonly scrubber: Scrubber;
  readonly log: Log;
  readonly tasks: Tasks;
  readonly live: Live;
  /** Sends an enterprise's callbacks that are due now, rather than at the next tick. */
  readonly sendCallbacks: (enterprise: Key) => void;
  /** Makes the first try, in the background. */
  readonly sendPush: (push: Push) => void;
}

/** The authenticated user or enterprise behind a request. */
export interface Caller {
  readonly id: string;
  readonly key: Key;
  readonly request: Request;
}
