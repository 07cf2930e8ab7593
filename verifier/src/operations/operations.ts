import { type SqlBool, sql } from 'kysely';
import type { CallbackDispatcher } from '../delivery/callbacks.js';
import { describe } from '../engine.js';
import { listLocks } from '../locks/counters.js';
import { notificationColumns, parseNotification } from '../requests/stored-notification.js';
import { isActive, selectRequests, updateRequests } from '../requests/table.js';
import { normalizeId, toStatusRecord } from '../requests/wire.js';
import type { Database } from '../storage/database.js';
import { toKey } from '../storage/key.js';
import { countErasures } from '../vendor-sessions/erasures.js';
import { type EraseDependencies, eraseUser } from './erase-user.js';
import type { FailedCallback, Metrics, Operations } from './types.js';

interface OperationDependencies extends EraseDependencies {
  readonly callbacks: CallbackDispatcher;
}

const hasFailed = sql<SqlBool>`callback_status = 'FAILED'`;

/** Each count reads a partial index, so its cost does not grow with the history. */
async function readMetrics({ database, live }: OperationDependencies): Promise<Metrics> {
  const all = selectRequests(database).select(sql<number>`count(*)`.as('total'));
  const pending = all.where(isActive).where('expires_at', '>', Date.now());
  const counts = await database.db
    .selectNoFrom([
      sql<number>`${pending}`.as('pendingRequests'),
      sql<number>`${pending.where('push_due_at', 'is not', null)}`.as('pendingPushes'),
      sql<number>`${all.where('callback_due_at', 'is not', null)}`.as('pendingCallbacks'),
      sql<number>`${all.where(hasFailed)}`.as('failedCallbacks'),
    ])
    .executeTakeFirstOrThrow();
  return { ...counts, pendingErasures: await countErasures(database), waiting: live.waiting };
}

async function listFailedCallbacks(
  database: Database,
  { enterpriseId, after }: Parameters<Operations['listFailedCallbacks']>[0] = {},
): Promise<FailedCallback[]> {
  let failed = selectRequests(database).select(notificationColumns).where(hasFailed);
  if (enterpriseId !== undefined) failed = failed.where('enterprise_key', '=', toKey(enterpriseId));
  if (after !== undefined) {
    const id = toKey(normalizeId(after));
    failed = failed.where('seq', '<', selectRequests(database).select('seq').where('id', '=', id));
  }
  const rows = await failed.orderBy('seq', 'desc').limit(100).execute();
  return rows.map(parseNotification).map((notification) => ({
    ...toStatusRecord(notification),
    enterprise_id: notification.request.enterprise_id,
  }));
}

async function resendCallback({ database, log, callbacks }: OperationDependencies, id: string) {
  const row = await updateRequests(database)
    .set({ callback_status: 'PENDING', callback_due_at: Date.now(), callback_tries: 0 })
    .where('id', '=', toKey(normalizeId(id)))
    .where(hasFailed)
    .returning(['id', 'enterprise_key'])
    .executeTakeFirst();
  if (!row) return false;
  log({ level: 'info', event: 'callback-resent', notificationId: row.id });
  callbacks.wake(row.enterprise_key);
  return true;
}

/** A number would match nobody, and an erasure would then seem to have worked. */
function requireText(name: string, value: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new TypeError(`${name}: found ${describe(value)}; expected text.`);
}

export const createOperations = (deps: OperationDependencies): Operations => ({
  metrics: () => readMetrics(deps),
  listLocks: async (userId) => listLocks(deps.database, toKey(requireText('userId', userId))),
  listFailedCallbacks: (query) => listFailedCallbacks(deps.database, query),
  resendCallback: async (id) => resendCallback(deps, requireText('notificationId', id)),
  eraseUser: async (userId) => eraseUser(deps, requireText('userId', userId)),
});
