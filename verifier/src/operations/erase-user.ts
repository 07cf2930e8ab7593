import { setTimeout as sleep } from 'node:timers/promises';
import type { Revocations } from '../credentials/revocations.js';
import { credentialsTable, withCredentials } from '../credentials/table.js';
import { floodsTable } from '../delivery/floods.js';
import type { User } from '../http/route.js';
import type { Live } from '../live/live.js';
import { countersTable } from '../locks/counters.js';
import { deleteRequests, hasEnded, isActive, notificationsTable, selectRequests } from '../requests/table.js';
import type { Log } from '../runtime/log.js';
import { type Database, withTables } from '../storage/database.js';
import { markErased } from '../storage/erasure-fence.js';
import { type Key, toKey } from '../storage/key.js';
import type { Scrubber } from '../storage/scrubber.js';
import { Store } from '../storage/store.js';
import { abandonEnrolments } from '../vendor-sessions/enrol.js';
import type { VendorErasures } from '../vendor-sessions/erasures.js';

export interface EraseDependencies {
  readonly database: Database;
  readonly databaseTimeoutMs: number;
  readonly log: Log;
  readonly scrubber: Scrubber;
  readonly live: Live;
  readonly revocations: Revocations;
  readonly erasures: VendorErasures;
}

/** A new table with a `user_key` belongs here, unless its rows need more than a plain deletion. */
const plainUserTables = ['stepup_tickets', countersTable, floodsTable];
const userTables = [notificationsTable, credentialsTable, ...plainUserTables];
const batchSize = 500;

/** Works in steps that each keep within a statement's deadline. */
export async function eraseUser(deps: EraseDependencies, id: string): Promise<void> {
  const { database, scrubber, log } = deps;
  const user = { id, key: toKey(id) };
  // The second pass stops the work that began during the first, and read a row that was still there.
  for (let pass = 1; pass <= 2; pass++) {
    await markErased(database, user.key, userTables, deps.databaseTimeoutMs);
    await deleteRows(deps, user);
  }
  await scrubber.rewriteFile();
  log({ level: 'info', event: 'erased', userId: id });
  // Work of the mark's own millisecond counts as older, so let the clock move on before the caller can begin any.
  await sleep(2);
}

/** Credentials and pending requests go first. */
async function deleteRows(deps: EraseDependencies, user: User): Promise<void> {
  const store = Store.forWorkSince(deps.database, Date.now());
  // A face is deleted only by revoking it, so that a vendor that keeps it is told.
  await deps.revocations.revoke(store, user, { kind: 'face' });
  const credentials = withCredentials(store).deleteFrom(credentialsTable).where('user_key', '=', user.key);
  await credentials.where('kind', '<>', 'face').execute();
  await abandonEnrolments(deps.erasures, store, user.key);
  const db = withTables<Record<string, { user_key: Key }>>(store);
  for (const table of plainUserTables) await db.deleteFrom(table).where('user_key', '=', user.key).execute();
  await deleteNotifications(deps, user.key);
}

async function deleteNotifications({ database, live, log }: EraseDependencies, user: Key): Promise<void> {
  // Pending and ended requests are deleted apart, because each kind has an index of its own.
  for (const state of [isActive, hasEnded]) {
    const some = selectRequests(database).select('seq').where('user_key', '=', user).where(state);
    const deletion = deleteRequests(database).where('seq', 'in', some.limit(batchSize));
    for (let count = batchSize; count > 0; ) {
      const rows = await deletion.returning(['id', 'callback_status']).execute();
      for (const { id, callback_status } of rows) {
        if (callback_status === 'PENDING' || callback_status === 'FAILED')
          log({ level: 'warn', event: 'callback-erased', notificationId: id });
      }
      const ids = rows.map(({ id }) => id);
      live.changed(user, ids);
      count = ids.length;
    }
  }
}
