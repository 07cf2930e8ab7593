import { toRecord } from '../engine.js';
import type { Log } from '../runtime/log.js';
import { Problem } from '../runtime/refusals.js';

/** The database failed, and not the query, so the same request may work later. A write may or may not have happened. */
export class Outage extends Problem {
  /** Only the log gets this, since it can name a host. */
  readonly operatorMessage: string;

  constructor(cause: unknown) {
    super('unavailable', "The database is unavailable; the server's log says why.");
    this.operatorMessage = readErrorMessage(cause);
    this.cause = cause;
  }
}

/** Logs an outage as it is made, because code that catches a `Problem` does not log it. */
export function reportOutage(log: Log, cause: unknown): Outage {
  log({ level: 'error', event: 'database-unavailable', error: readErrorMessage(cause) });
  return new Outage(cause);
}

/** What a driver is given. */
export interface DriverOptions {
  readonly log: Log;
  /** How long a statement may wait from now. It is longer during a migration. */
  readonly timeoutMs: () => number;
}

/** Falls back on the code, because Node's error has no message when every address of a host name failed. */
export function readErrorMessage(error: unknown): string {
  const { operatorMessage, message, code } = toRecord(error);
  return String(operatorMessage || message || code || error);
}
