import * as z from 'zod';
import {
  type CallbackOptions,
  type DeliveryHooks,
  deliveryOptions,
  type FloodOptions,
} from './delivery/options.js';
import { type DeviceOptions, deviceOptions } from './device/options.js';
import type { EnrolmentHooks } from './enrolment/enrolments.js';
import type { HttpHooks } from './http/app.js';
import type { LockoutOptions } from './locks/lockout.js';
import { checkMethodSteps, type MethodOptions, methodsSchema } from './methods/options.js';
import type { PasswordHooks } from './password/routes.js';
import { type ReceiptOptions, receiptSchema } from './receipts/options.js';
import type { RequestHooks } from './requests/generate.js';
import { VerifierError } from './runtime/error.js';
import type { LogEntry } from './runtime/log.js';
import { amount, describeIssues, hook, minute, second } from './runtime/option-fields.js';
import { type SelfieOptions, selfieSchema } from './selfie/options.js';
import type { TapHooks } from './taps/tap.js';
import { type LivenessSessionOptions, sessionSchema } from './vendor-sessions/options.js';

/**
 * What the host knows and the verifier does not. A hook that throws or hangs never lets anything pass. The request
 * then ends as 503, and the log names the hook. The message of an exception is not logged, because it may quote a
 * secret. Only `findUser` and a provider's `ready` keep theirs.
 */
export interface VerifierHooks
  extends HttpHooks,
    RequestHooks,
    PasswordHooks,
    TapHooks,
    EnrolmentHooks,
    DeliveryHooks {}

/** Sizes, rates and lifetimes. */
export interface LimitOptions {
  /** The largest request body. A larger one gets 413, and is not read further. Default 256 KiB. */
  readonly bodyBytes?: number | undefined;
  /** The largest body that holds camera frames. Without the `selfie` option, `bodyBytes` applies. Default 8 MiB. */
  readonly framesBodyBytes?: number | undefined;
  /**
   * The memory for all bodies over 16 KiB that one instance works on at once. Default 64 MiB. One caller may hold a
   * quarter of it, and an enterprise's body counts as 16 times its size.
   *
   * A body that does not fit waits unread for up to 10 s. It then gets 429 if its caller's share is full, and
   * otherwise 503. Four accounts that upload slowly can therefore delay other people's large bodies, but never an
   * answer.
   */
  readonly inFlightBodyBytes?: number | undefined;
  /**
   * The rate limit for each user, on each instance. Reads, frames and other writes are counted apart, so polling
   * cannot use up the right to answer. Past it, the reply is 429 with `Retry-After`. Default 1,200.
   */
  readonly userRequestsPerMinute?: number | undefined;
  /** The rate limit for each enterprise, on each instance. Reads and writes are counted apart. Default 60,000. */
  readonly enterpriseRequestsPerMinute?: number | undefined;
  /** How long the verifier waits for a hook or the biometric provider. Default 20,000. */
  readonly hookTimeoutMs?: number | undefined;
  /**
   * How long the verifier waits for a database connection, for a statement, or for SQLite's write lock, before it
   * replies 503. Default 10,000.
   *
   * On PostgreSQL, a late statement is cancelled and its connection is replaced. The server also ends a transaction
   * whose client was silent for this long. Migrations are exempt: a statement may take an hour on PostgreSQL, and
   * SQLite waits a minute for its write lock.
   */
  readonly databaseTimeoutMs?: number | undefined;
  /**
   * How many requests from one enterprise may be pending for one user. The next gets error 9429. Default 20,000.
   */
  readonly pendingRequests?: number | undefined;
  /** Long polls at a time, for one user or for one request's status, on each instance. Default 50. */
  readonly concurrentWaits?: number | undefined;
  /** All the long polls on one instance. Past it, apps and banks poll. Default 10,000. */
  readonly totalWaits?: number | undefined;
  /**
   * How long a proof can be used for an answer. Default 120,000.
   *
   * A proof that needs other steps of a method lasts five minutes longer. A timed selfie challenge lasts this long
   * for every four movements, and never less.
   */
  readonly proofLifetimeMs?: number | undefined;
}

const limitsSchema = z.strictObject({
  bodyBytes: amount.default(256 * 1024),
  framesBodyBytes: amount.default(8 * 1024 * 1024),
  inFlightBodyBytes: amount.default(64 * 1024 * 1024),
  userRequestsPerMinute: amount.default(1200),
  enterpriseRequestsPerMinute: amount.default(60_000),
  hookTimeoutMs: amount.default(20 * second),
  databaseTimeoutMs: amount.default(10 * second),
  pendingRequests: amount.default(20_000),
  concurrentWaits: amount.default(50),
  totalWaits: amount.default(10_000),
  proofLifetimeMs: amount.default(2 * minute),
});

/** The host's hooks and the operator's choices. */
export interface VerifierOptions extends VerifierHooks, DeviceOptions {
  /**
   * A `postgres://` URL, a SQLite file's path, or `:memory:`. Default: `DATABASE_URL`, or else `stepup.sqlite`.
   *
   * On SQLite, all instances must run on one machine, and each commit is synced to the disk before the reply. A
   * read-only file is refused as `database-unavailable`. The file alone is a whole backup only after `close()`, and
   * only if that did not log `checkpoint-incomplete`.
   *
   * On PostgreSQL, durability follows the server's settings, and the verifier keeps no state in a session. Every
   * table's name begins with `stepup_`, and `stepup_migrations` lists the versions applied.
   */
  readonly database?: string | undefined;
  /** The path that the routes sit under, where the host's router does not strip it. */
  readonly basePath?: string | undefined;
  /**
   * Receives each log entry. Ids are passed as they are, so escape them before you print them. By default, warnings
   * and errors go to standard error as JSON, with control characters escaped.
   */
  readonly log?: ((entry: LogEntry) => void) | undefined;
  /**
   * The length of the number for an action with `match_number`: 2 to 8. Default 3. Spaces and invisible characters
   * in the typed number are ignored, and the digits of any script are read. It is checked at the first step of a
   * tap that reaches the verifier. It is stored unencrypted, because a hash of so few digits would hide nothing.
   */
  readonly numberDigits?: number | undefined;
  /**
   * Deletes a request, with its evidence, this many days after it ended, unless its callback is still to be
   * delivered. Without it they are kept. Its receipt and idempotency key go with it. A callback that was given up
   * counts as undelivered.
   */
  readonly retentionDays?: number | undefined;
  /**
   * A request with `ds_required`, which is the default, then takes only answers that an enrolled key signed, at
   * every level. Apps need a `signer`. Its `software-key` can be enrolled without `allowSoftwareKeys`, but does not
   * pass level 3. Without this option, a good signature is recorded and any other is ignored.
   */
  readonly requireSignature?: boolean | undefined;
  /**
   * Defaults: 3 attempts for `password`, 5 for `selfie` and `enrolment`; each lock lasts 15 minutes.
   *
   * Twice the `selfie` attempts is the limit for challenges without a pass, and also for tries at enrolling a face.
   * A refusal by a lock has `attemptsLeft: 0` and `retryAfterMs`. A check whose instance died counts as a failure.
   */
  readonly lockouts?:
    | { readonly [Method in 'password' | 'selfie' | 'enrolment']?: LockoutOptions | undefined }
    | undefined;
  /** The methods that a level-2 button can name as its `authenticator`. */
  readonly methods?: Readonly<Record<string, MethodOptions>> | undefined;
  /** Without it, a request with a `callback_url` is refused. */
  readonly callbacks?: CallbackOptions | undefined;
  /** Limits the pushes from one enterprise to one person. The count is shared by all instances. */
  readonly floods?: FloodOptions | undefined;
  /** Without it, the verifier keeps the evidence but gives no receipts. */
  readonly receipts?: ReceiptOptions | undefined;
  /** Level 4 with frames. Without it or `livenessSessions`, level 4 is `unsupported`. */
  readonly selfie?: SelfieOptions | undefined;
  /** Level 4 with a vendor's sessions. */
  readonly livenessSessions?: LivenessSessionOptions | undefined;
  /** Sizes, rates and lifetimes. */
  readonly limits?: LimitOptions | undefined;
}

const lockout = (attempts: number) =>
  z.strictObject({ attempts: amount.default(attempts), lockMs: amount.default(15 * minute) }).prefault({});

// Every object is strict, because a misspelt option would silently leave a default in force.
export const optionsSchema = z.strictObject({
  authenticateUser: hook<VerifierHooks['authenticateUser']>(),
  authenticateEnterprise: hook<VerifierHooks['authenticateEnterprise']>(),
  log: hook<VerifierOptions['log']>().optional(),
  database: z
    .string()
    .min(1)
    .default(() => process.env.DATABASE_URL || 'stepup.sqlite'),
  basePath: z
    .string()
    .regex(/^(\/[\w.~-]+)*\/?$/, 'expected a path such as "/stepup"')
    .transform((path) => path.replace(/\/$/, ''))
    .default(''),
  numberDigits: z.int().min(2).max(8).default(3),
  retentionDays: z.number().positive().max(100_000).optional(),
  findUser: hook<VerifierHooks['findUser']>(),
  verifyPassword: hook<VerifierHooks['verifyPassword']>().optional(),
  verifyCustom: hook<VerifierHooks['verifyCustom']>().optional(),
  methods: methodsSchema,
  requireSignature: z.boolean().default(false),
  ...deviceOptions,
  receipts: receiptSchema.optional(),
  lockouts: z.strictObject({ password: lockout(3), selfie: lockout(5), enrolment: lockout(5) }).prefault({}),
  approveEnrolment: hook<VerifierHooks['approveEnrolment']>().optional(),
  approveSetUp: hook<VerifierHooks['approveSetUp']>().optional(),
  selfie: selfieSchema.optional(),
  livenessSessions: sessionSchema.optional(),
  ...deliveryOptions,
  limits: limitsSchema.prefault({}),
});

/** The options, checked and with their defaults. */
export type Settings = z.output<typeof optionsSchema>;

export function readSettings(options: VerifierOptions): Settings {
  const { data, error } = optionsSchema.superRefine(checkMethodSteps).safeParse(options);
  if (error) throw new VerifierError('invalid-options', describeIssues(error, ['options']));
  return data;
}
