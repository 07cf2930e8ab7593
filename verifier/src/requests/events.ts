import { Emitter } from '../runtime/emitter.js';
import type { Log } from '../runtime/log.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';

/** One user, as one enterprise reaches them. */
export interface Recipient {
  readonly user_key: Key;
  readonly enterprise_key: Key;
}

/** A request that has just been stored. */
export interface CreatedRequest {
  readonly userId: string;
  readonly enterpriseId: string;
  readonly notificationId: string;
  /** The text for the push tray. */
  readonly subject: string;
  readonly message: string;
  /** Epoch milliseconds. */
  readonly expiresAt: number;
}

/** What happens to requests on this instance. An expiry is no event: the housekeeping finds it. */
export class RequestEvents {
  /** After the commit. */
  readonly created = new Emitter<{ request: CreatedRequest; user: Key; createdAt: number }>();
  /** Inside the transaction that cancels a request which its user reported. */
  readonly reporting = new Emitter<{ transaction: Store; recipient: Recipient; now: number }>();
  /** After an answer's commit, and before `ended`. A listener must not reject, since the answer stands. */
  readonly answered = new Emitter<{ store: Store; recipient: Recipient }>();
  /** After the commit of an answer or a cancellation. `callbackTo` is the enterprise, if its callback is now due. */
  readonly ended = new Emitter<{ id: string; user: Key; callbackTo?: Key | undefined }>();
}

export interface EventDependencies {
  readonly log: Log;
  readonly events: RequestEvents;
}
