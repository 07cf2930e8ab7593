import { CallbackDispatcher } from './delivery/callback-dispatcher.js';
import { PushDispatcher } from './delivery/push-dispatcher.js';
import { listCredentials, revokeCredential } from './enrolment/credentials.js';
import type { EnrolledCredential } from './enrolment/types.js';
import { createApp } from './http/app.js';
import { Live } from './live/live.js';
import { operationsOf } from './operations/operations.js';
import { createRetentionChore } from './operations/retention.js';
import type { Operations } from './operations/types.js';
import { readSettings, type VerifierOptions } from './options.js';
import { routes } from './routes.js';
import type { Context } from './runtime/context.js';
import { startHousekeeping } from './runtime/housekeeping.js';
import { createLog } from './runtime/log.js';
import { Tasks } from './runtime/tasks.js';
import { eraseDue } from './sessions/erasures.js';
import { keyOf } from './storage/key.js';
import { openStore } from './storage/open-store.js';
import { Scrubber } from './storage/scrubber.js';

/** A running verifier. Its functions need no `this`. */
export interface Verifier {
  /** Serves every route, and never rejects. */
  fetch(request: Request): Promise<Response>;
  /** For a help desk: what a user has enrolled. */
  listCredentials(userId: string): Promise<readonly EnrolledCredential[]>;
  /** For a lost phone, or to erase a face. Resolves whether the user had such a credential. */
  revokeCredential(userId: string, credentialId: string): Promise<boolean>;
  /** Lifts a user's locks and clears their failures, for instance after a password reset. */
  unlock(userId: string): Promise<void>;
  /** Takes no more requests, finishes those in progress and closes the database. */
  close(): Promise<void>;
}

/** What `createVerifier` gives. */
export interface FullVerifier extends Verifier, Operations {}

/** Leaves time to close the database within 30 s. */
const closePatienceMs = 27_000;

/**
 * Opens the database, migrates it, and starts expiring notifications and sending callbacks.
 * Rejects with a `VerifierError`.
 */
export async function createVerifier(options: VerifierOptions): Promise<FullVerifier> {
  const settings = readSettings(options);
  const log = createLog(settings.log);
  const store = await openStore(settings.database, log, settings.limits.databaseTimeoutMs);
  const tasks = new Tasks(log);
  const context: Context = {
    settings,
    store,
    scrubber: new Scrubber(store, settings.limits.databaseTimeoutMs),
    log,
    tasks,
    live: new Live(store, log, settings.limits),
    sendCallbacks: (enterprise) => callbacks.wake(enterprise),
    sendPush: (push) => pushes.send(push),
  };
  const callbacks = new CallbackDispatcher(context);
  const pushes = new PushDispatcher(context);
  const stopHousekeeping = startHousekeeping(context, [
    (now, batch) => store.notifications.expireSome(now, batch),
    () => callbacks.sendDue(),
    () => pushes.retryDue(),
    // Not awaited: a vendor that hangs must not hold up expiry.
    async () => tasks.track('erasure-failed', eraseDue(context)),
    (now, batch) => store.tickets.pruneSome(now, batch),
    (now, batch) => store.floods.pruneSome(now, batch),
    createRetentionChore(context),
    () => context.scrubber.retry(),
  ]);
  let closing: Promise<void> | undefined;
  const app = createApp(context, routes, () => closing !== undefined);

  async function close(): Promise<void> {
    stopHousekeeping();
    callbacks.stop();
    tasks.track('request-failed', context.live.close());
    await tasks.finished(closePatienceMs);
    await store.close();
  }

  return {
    ...operationsOf(context),
    fetch(request, ...rest: unknown[]) {
      const response = Promise.resolve(app.fetch(request, rest[0]));
      tasks.track('request-failed', response);
      return response;
    },
    listCredentials: (userId) => listCredentials(context, keyOf(userId)),
    revokeCredential: (userId, id) => revokeCredential(context, { id: userId, key: keyOf(userId) }, { id }),
    unlock: (userId) => store.counts.clear(keyOf(userId)),
    close: () => (closing ??= close()),
  };
}
