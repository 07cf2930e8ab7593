import { Revocations } from './credentials/revocations.js';
import { createCredentialRoutes, listSummaries } from './credentials/routes.js';
import type { EnrolledCredential } from './credentials/types.js';
import { CallbackDispatcher } from './delivery/callbacks.js';
import { pruneFloods } from './delivery/floods.js';
import { checkCallbackUrl } from './delivery/post-callback.js';
import { PushDispatcher, pushLeaseMs } from './delivery/pushes.js';
import { createDeviceRoutes } from './device/routes.js';
import { Enrolments } from './enrolment/enrolments.js';
import { createSetUpRoutes } from './enrolment/set-up-routes.js';
import { createApp } from './http/app.js';
import { createHealthRoute } from './http/health.js';
import { createChangesRoute, Live } from './live/live.js';
import { clearCounters } from './locks/counters.js';
import { createCodeRoutes } from './methods/routes.js';
import { buildMethodRules } from './methods/rules.js';
import { createOperations } from './operations/operations.js';
import { createRetentionChore } from './operations/retention.js';
import type { Operations } from './operations/types.js';
import { readSettings, type Settings, type VerifierOptions } from './options.js';
import { createPasswordRoute } from './password/routes.js';
import { createReceiptRoutes } from './receipts/routes.js';
import { createEnterpriseRoutes } from './requests/enterprise-routes.js';
import { RequestEvents } from './requests/events.js';
import { createInboxRoutes } from './requests/inbox-routes.js';
import { expireOverdue } from './requests/lifecycle.js';
import { VerifierError } from './runtime/error.js';
import { type Chore, type Stage, startHousekeeping } from './runtime/housekeeping.js';
import { createRuntime, type Runtime } from './runtime/runtime.js';
import { Faces } from './selfie/faces.js';
import { createSelfieRoutes } from './selfie/routes.js';
import type { Database } from './storage/database.js';
import { toKey } from './storage/key.js';
import { openDatabase } from './storage/open-database.js';
import { readErrorMessage } from './storage/outage.js';
import { Scrubber } from './storage/scrubber.js';
import { Store } from './storage/store.js';
import { pruneTickets } from './storage/tickets.js';
import { createAnswerRoutes } from './taps/answer.js';
import { Proofs } from './taps/proofs.js';
import { VendorErasures } from './vendor-sessions/erasures.js';
import { createSessionRoutes } from './vendor-sessions/routes.js';

/** A running verifier. Its functions need no `this`. */
export interface Verifier {
  /** Serves every route, and never rejects. */
  fetch(request: Request): Promise<Response>;
  /** For a help desk: what a user has enrolled. */
  listCredentials(userId: string): Promise<readonly EnrolledCredential[]>;
  /**
   * For a lost phone, or to erase a face. Resolves whether the user had such a credential. Its unused proofs are
   * voided. An answer in progress is recorded before this resolves, or never.
   */
  revokeCredential(userId: string, credentialId: string): Promise<boolean>;
  /** Lifts a user's locks and clears their failures, for instance after a password reset. */
  unlock(userId: string): Promise<void>;
  /** Takes no more requests, finishes those in progress and closes the database. */
  close(): Promise<void>;
}

/** What `createVerifier` gives. */
export interface FullVerifier extends Verifier, Operations {
  /**
   * Resolves once the pushes and callbacks that are due have had their try. That includes retries, and the callbacks
   * of requests that have just expired. It does not wait for long polls. It logs a failure, and never rejects.
   *
   * Call it after each reply where the host may freeze or end the process, as a serverless platform does.
   *
   * @example
   * ```ts
   * import type { FullVerifier } from 'stepup-verifier';
   *
   * export async function handle(verifier: FullVerifier, request: Request, waitUntil: (work: Promise<void>) => void) {
   *   const response = await verifier.fetch(request);
   *   waitUntil(verifier.flush());
   *   return response;
   * }
   * ```
   */
  flush(): Promise<void>;
  /**
   * Does all the work that a long-lived verifier does by itself each second, for a scheduled job to call. It expires
   * requests, tries the pushes, callbacks and vendor erasures that are due, and deletes what has outlived its time.
   * Runs may overlap, on any number of instances.
   *
   * It rejects with a `VerifierError` if the database fails or the verifier is closed. A try that fails is only
   * logged, and a later run repeats it.
   */
  runHousekeeping(): Promise<void>;
}

/** Leaves time to close the database within 30 s. */
const closeTimeoutMs = 27_000;

/** Hands each feature what it needs, in the order of the layers. It starts nothing, and reads no row. */
export function assembleFeatures(settings: Settings, runtime: Runtime, database: Database) {
  const { log, hooks } = runtime;
  const { limits, lockouts, selfie, livenessSessions, sendPush, requireSignature } = settings;
  const { verifyCustom, verifyPassword, approveEnrolment, methods } = settings;
  const { databaseTimeoutMs, proofLifetimeMs } = limits;
  const scrubber = new Scrubber(database, databaseTimeoutMs);

  const events = new RequestEvents();
  const live = new Live(database, { log, events }, limits);
  const callbacks = new CallbackDispatcher({ ...runtime, database, events, settings: settings.callbacks });
  const pushes = new PushDispatcher({ ...runtime, database, events, sendPush, floods: settings.floods });
  const revocations = new Revocations(log, scrubber);
  const methodRules = buildMethodRules(methods);
  const taps = { log, hooks, events, verifyCustom, methodRules, requireSignature, proofLifetimeMs };
  const proofs = new Proofs(taps);
  const approval = { approveEnrolment, lockLimits: lockouts.enrolment };
  const enrolments = new Enrolments({ ...runtime, ...approval, revocations });
  const faces = new Faces({ ...runtime, proofs, enrolments, lockLimits: lockouts.selfie });
  const provider = livenessSessions?.provider;
  const erasures = new VendorErasures({ ...runtime, database, revocations, provider });
  const level4 = { hooks, proofs, enrolments, faces };

  const routes = [
    createHealthRoute(database, log),
    ...createEnterpriseRoutes({
      log,
      hooks,
      events,
      findUser: (call) => settings.findUser(call),
      methodNames: [...methods.keys()],
      numberDigits: settings.numberDigits,
      maxPending: limits.pendingRequests,
      pushLeaseMs: sendPush && pushLeaseMs,
      checkCallbackUrl: (url, enterpriseId) => checkCallbackUrl(settings.callbacks, url, enterpriseId),
      waitForEnd: (id, waitMs, signal) => live.waitForEnd(id, waitMs, signal),
    }),
    ...createInboxRoutes({ log, events }),
    createChangesRoute(live),
    ...createCredentialRoutes(revocations),
    ...createSetUpRoutes(enrolments, settings),
    ...createAnswerRoutes(taps),
    createPasswordRoute({ ...runtime, proofs, verifyPassword, lockLimits: lockouts.password }),
    ...createCodeRoutes({ ...runtime, proofs, methods }),
    ...createDeviceRoutes({ hooks, proofs, enrolments, settings }),
    ...createSelfieRoutes({ ...level4, limits, settings: selfie, hasVendorSessions: Boolean(provider) }),
    ...createSessionRoutes({ ...level4, erasures, settings: livenessSessions, takesFrames: Boolean(selfie) }),
    ...createReceiptRoutes(settings.receipts),
  ];

  const expire: Chore = (now, count) => expireOverdue(database, now, count);
  // Each run gets a retention chore of its own, because one that has just run pauses.
  const createCleanUp = (): Chore[] => [
    (now, count) => pruneTickets(database, now, count),
    (now, count) => pruneFloods(database, now, count),
    createRetentionChore(database, scrubber, settings.retentionDays),
  ];
  const drain = (...queues: { drain(signal: AbortSignal): Promise<void> }[]): Stage =>
    queues.map((queue) => (_now, _count, signal) => queue.drain(signal));
  const scrub: Chore = () => scrubber.retry();

  const everySecond: Chore[] = [
    expire,
    () => callbacks.sendDue(),
    () => pushes.retryDue(),
    // This one is not awaited, because a vendor that hangs must not hold up expiry.
    async () => void erasures.eraseDue(),
    ...createCleanUp(),
    scrub,
  ];
  const chores = {
    everySecond,
    flush: [[expire], drain(pushes, callbacks)],
    createFullRun: () => [[expire], drain(pushes, callbacks, erasures), createCleanUp(), [scrub]],
  };

  const storage = { database, databaseTimeoutMs, scrubber };
  const operations = createOperations({ ...storage, log, live, callbacks, revocations, erasures });
  return { routes, chores, operations, live, callbacks, revocations };
}

/**
 * Opens the database, migrates it, and starts expiring notifications and sending callbacks.
 * Rejects with a `VerifierError`.
 *
 * @example
 * ```ts
 * import { basicAuth, createVerifier } from 'stepup-verifier';
 *
 * declare const secret: string;
 * declare function readSessionUser(request: Request): Promise<string | undefined>;
 * declare function findCustomerId(userId: string): Promise<string | undefined>;
 * declare function checkPassword(userId: string, password: string): Promise<boolean>;
 *
 * const verifier = await createVerifier({
 *   database: 'stepup.sqlite',
 *   authenticateEnterprise: basicAuth({ 'example-bank': secret }),
 *   authenticateUser: readSessionUser,
 *   findUser: ({ userId }) => findCustomerId(userId),
 *   verifyPassword: ({ userId, password }) => checkPassword(userId, password),
 * });
 * ```
 */
export async function createVerifier(options: VerifierOptions): Promise<FullVerifier> {
  const settings = readSettings(options);
  const runtime = createRuntime(settings.log, settings.limits.hookTimeoutMs);
  const { log, tasks } = runtime;
  const database = await openDatabase(settings.database, log, settings.limits.databaseTimeoutMs);
  const features = assembleFeatures(settings, runtime, database);
  const { routes, chores, operations, live, callbacks, revocations } = features;
  const housekeeping = startHousekeeping(tasks, chores.everySecond);
  let closing: Promise<void> | undefined;
  const serve = createApp({ ...runtime, database, settings, isClosed: () => closing !== undefined }, routes);

  async function close(): Promise<void> {
    housekeeping.stop();
    callbacks.stop();
    tasks.track('request-failed', live.close());
    await tasks.finished(closeTimeoutMs);
    await database.db.destroy();
  }

  function runToEnd(stages: readonly Stage[]): Promise<void> {
    const run = housekeeping.runToEnd(stages);
    tasks.track('housekeeping-failed', run);
    return run;
  }

  async function runHousekeeping(): Promise<void> {
    const fail = (cause: string) =>
      new VerifierError('database-unavailable', `runHousekeeping did not finish: ${cause}`);
    await runToEnd(chores.createFullRun()).catch((error) => Promise.reject(fail(readErrorMessage(error))));
    if (closing) throw fail('the verifier is closed.');
  }

  return {
    ...operations,
    runHousekeeping,
    async flush() {
      // `runToEnd` has logged the failure. Once the verifier is closing, `close` waits for the tries in flight.
      await runToEnd(chores.flush).catch(() => {});
      await closing?.catch(() => {});
    },
    fetch(request, ...rest: unknown[]) {
      const response = Promise.resolve(serve(request, rest[0]));
      tasks.track('request-failed', response);
      return response;
    },
    listCredentials: (userId) => listSummaries(database, toKey(userId)),
    revokeCredential(userId, id) {
      const store = Store.forWorkSince(database, Date.now());
      return revocations.revoke(store, { id: userId, key: toKey(userId) }, { id });
    },
    unlock: (userId) => clearCounters(database, toKey(userId)),
    close: () => (closing ??= close()),
  };
}
