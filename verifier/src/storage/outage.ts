import type { Log } from '../runtime/log.js';
import { Problem } from '../runtime/refusals.js';

/** The database failed, and not the query, so the same request may work later. A write may or may not have happened. */
export class Outage extends Problem {
  /** For the operator alone, since it can name a host. */
  readonly account: string;

  constructor(cause: unknown) {
    super('unavailable', "The database is unavailable; the server's log says why.");
    this.account = messageOf(cause);
    this.cause = cause;
  }
}

/** Logged where it is made, since whoever catches a `Problem` takes it as explained. */
export function reportOutage(log: Log, cause: unknown): Outage {
  log({ level: 'error', event: 'database-unavailable', error: messageOf(cause) });
  return new Outage(cause);
}

/** What a driver is given. */
export interface DriverOptions {
  readonly log: Log;
  /** How long a statement may wait from now. It is longer during a migration. */
  readonly timeoutMs: () => number;
}

/** Node gives a failure to reach every address of a name no message. */
export function messageOf(error: unknown): string {
  const { account, message, code } = Object(error);
  return String(account || message || code || error);
}
