import * as z from 'zod';
import type { Awaitable } from '../runtime/hooks.js';
import type { LogEntry } from '../runtime/log.js';
import { amount, hook, second } from '../runtime/option-fields.js';

/** Who is calling. */
export interface HttpHooks {
  /** The id of the signed-in user behind a `/device` request, or nothing. It must not read the body. */
  authenticateUser(request: Request): Awaitable<string | undefined | null>;
  /** The id of the enterprise behind a request, or nothing. `basicAuth` makes one. */
  authenticateEnterprise(request: Request): Awaitable<string | undefined | null>;
}

/** Where the verifier is mounted, stores and logs. */
export interface HttpOptions {
  /** A `postgres://` URL, a SQLite file's path, or `:memory:`. Default: `DATABASE_URL`, or else `stepup.sqlite`. */
  readonly database?: string | undefined;
  /** The path that the routes sit under, where the host's router does not strip it. */
  readonly basePath?: string | undefined;
  /** Default: warnings and errors go to standard error, as JSON. */
  readonly log?: ((entry: LogEntry) => void) | undefined;
}

/** What one caller may ask of the server. */
export interface HttpLimits {
  /** A request's body. Default 256 KiB. */
  readonly bodyBytes?: number | undefined;
  /** A body that holds camera frames. Default 8 MiB. */
  readonly framesBodyBytes?: number | undefined;
  /** The memory for all bodies over 16 KiB that one instance works on at once. Default 64 MiB. */
  readonly inFlightBodyBytes?: number | undefined;
  /** For each user, on each instance. Reads, frames and other writes are counted apart. Default 1,200. */
  readonly userRequestsPerMinute?: number | undefined;
  /** For each enterprise, on each instance. Reads and writes are counted apart. Default 60,000. */
  readonly enterpriseRequestsPerMinute?: number | undefined;
  /** How long the verifier waits for a hook or the biometric provider. Default 20,000. */
  readonly hookTimeoutMs?: number | undefined;
  /** How long it waits for a database connection, for a statement, or for SQLite's write lock. Default 10,000. */
  readonly databaseTimeoutMs?: number | undefined;
}

export const httpOptions = {
  authenticateUser: hook<HttpHooks['authenticateUser']>(),
  authenticateEnterprise: hook<HttpHooks['authenticateEnterprise']>(),
  log: hook<HttpOptions['log']>().optional(),
  database: z
    .string()
    .min(1)
    .default(() => process.env.DATABASE_URL || 'stepup.sqlite'),
  basePath: z
    .string()
    .regex(/^(\/[\w.~-]+)*\/?$/, 'expected a path such as "/stepup"')
    .transform((path) => path.replace(/\/$/, ''))
    .default(''),
};

export const httpLimits = {
  bodyBytes: amount.default(256 * 1024),
  framesBodyBytes: amount.default(8 * 1024 * 1024),
  inFlightBodyBytes: amount.default(64 * 1024 * 1024),
  userRequestsPerMinute: amount.default(1200),
  enterpriseRequestsPerMinute: amount.default(60_000),
  hookTimeoutMs: amount.default(20 * second),
  databaseTimeoutMs: amount.default(10 * second),
};
