import { type Expression, type QueryResult, type SqlBool, sql } from 'kysely';
import { describe } from '../engine.js';
import type { Call, User } from '../http/route.js';
import { Refusal, RvnError } from '../runtime/refusals.js';
import type { Database } from '../storage/database.js';
import { type Key, toKey } from '../storage/key.js';
import { hasRows, lockBatch, prepared } from '../storage/sql.js';
import type { Store } from '../storage/store.js';
import type { EventDependencies, Recipient, RequestEvents } from './events.js';
import type { CancelReason } from './status-record.js';
import {
  type Answer,
  type NotificationRow,
  notificationColumns,
  parseNotification,
  type StoredNotification,
} from './stored-notification.js';
import { isActiveByExpiry, isStillActive, nextChangeMark, selectRequests, updateRequests } from './table.js';

// A notification leaves `ACTIVE` once: every statement that ends one has that as its condition.

/** Whose notification it must be. */
type Owner = 'user_key' | 'enterprise_key';

const queueCallback = (now: number) => ({
  callback_status: sql<'PENDING' | null>`case when callback_status is not null then 'PENDING' end`,
  callback_due_at: sql<number | null>`case when callback_status is not null then cast(${now} as bigint) end`,
});

const endPending = (database: Database) =>
  updateRequests(database)
    .set({ change_mark: nextChangeMark(database) })
    .where(isStillActive);

const expire = (database: Database, now: number) =>
  endPending(database).set({ status: 'EXPIRED', updated_at: sql<number>`expires_at`, ...queueCallback(now) });

interface Lookup {
  readonly id: Key;
  /** The owner's. */
  readonly key: Key;
}

const selectOwned = (database: Database, owner: Owner, { id, key }: Lookup) =>
  selectRequests(database).select(notificationColumns).where('id', '=', id).where(owner, '=', key);
const readForUser = prepared((database, lookup: Lookup) => selectOwned(database, 'user_key', lookup));
const readForEnterprise = prepared((database, lookup: Lookup) =>
  selectOwned(database, 'enterprise_key', lookup),
);

/** An expiry is stored before it is reported, so that no slower instance can still record an answer. */
async function find<Row extends NotificationRow>(
  { store, caller }: Call,
  id: string,
  read: (database: Database, lookup: Lookup) => Promise<QueryResult<Row>>,
  now = Date.now(),
) {
  const lookup = { id: toKey(id), key: caller.key };
  let [row] = (await read(store, lookup)).rows;
  if (row?.status === 'ACTIVE' && row.expires_at <= now) {
    await expire(store, now).where('id', '=', row.id).execute();
    [row] = (await read(store, lookup)).rows;
  }
  return row && parseNotification(row);
}

/** Another enterprise's notification looks just like one that does not exist. */
export async function findForEnterprise(call: Call, id: string, now = Date.now()) {
  const notification = await find(call, id, readForEnterprise, now);
  if (notification) return notification;
  throw new RvnError(3558, `There is no notification ${describe(id)}.`);
}

/** Another user's notification looks just like one that does not exist. */
function refuseUnknown(): never {
  throw new Refusal('refused', 'This user has no such notification.', { detail: 'unknown-notification' });
}

export const findForUser = async (call: Call, id: string): Promise<StoredNotification> =>
  (await find(call, id, readForUser)) ?? refuseUnknown();

/** Makes a `findForUser` whose query also reads one value from another table, as `extra`. That saves a round trip. */
export function prepareFindWith<Values extends object>(
  selectExtra: (database: Database, values: Values & Lookup) => Expression<string | null>,
) {
  const read = prepared((database, values: Values & Lookup) =>
    selectOwned(database, 'user_key', values).select(
      sql<string | null>`${selectExtra(database, values)}`.as('extra'),
    ),
  );
  return async (call: Call, id: string, values: Values) =>
    (await find(call, id, (database, lookup) => read(database, { ...values, ...lookup }))) ?? refuseUnknown();
}

const cancelMessages = {
  cancelled: 'The sender cancelled the notification.',
  reported: 'The person reported the notification as not theirs.',
  'wrong-number': 'Three wrong numbers ended the notification.',
};

export function assertPending({ status, cancel_reason }: StoredNotification): void {
  if (status === 'UPDATED') throw new Refusal('already-answered', 'The notification has been answered.');
  if (status === 'EXPIRED') throw new Refusal('expired', 'The notification has expired.');
  if (status === 'CANCELLED') {
    const detail = cancel_reason ?? 'cancelled';
    throw new Refusal('refused', cancelMessages[detail], { detail });
  }
}

interface AnswerValues {
  readonly id: Key;
  readonly now: number;
  readonly answer: string;
  readonly action_key: Key;
  readonly credential_id: string | null;
  readonly evidence: string;
  readonly proofHash: Key | undefined;
}

const prepareAnswer = (hasProof: boolean) =>
  prepared((database, { id, now, proofHash, answer, action_key, credential_id, evidence }: AnswerValues) => {
    const update = endPending(database)
      .set({ status: 'UPDATED', updated_at: now, answer, action_key, credential_id, evidence })
      .set(queueCallback(now))
      .where('id', '=', id)
      .where('expires_at', '>', now);
    // The proof is locked until the commit, or a revocation could return while this statement waits for its own row.
    const lock = sql.raw(database.dialect === 'postgres' ? 'for share' : '');
    const proofExists = sql<SqlBool>`exists (select 1 from stepup_tickets where hash = ${proofHash} ${lock})`;
    return hasProof ? update.where(proofExists) : update;
  });
const [answerWithProof, answerWithoutProof] = [prepareAnswer(true), prepareAnswer(false)];

/** Resolves false where the request has ended, or `proofHash` names a proof that was voided a moment ago. */
export async function writeAnswer(
  store: Store,
  id: string,
  answer: Answer,
  evidence: string,
  proofHash?: Key,
) {
  const { numAffectedRows } = await (proofHash ? answerWithProof : answerWithoutProof)(store, {
    id: toKey(id),
    now: Date.now(),
    answer: JSON.stringify(answer),
    action_key: toKey(answer.action),
    credential_id: answer.credentialId ?? null,
    evidence,
    proofHash,
  });
  return Boolean(numAffectedRows);
}

const toRecipient = (user: User, { request }: StoredNotification): Recipient => ({
  user_key: user.key,
  enterprise_key: toKey(request.enterprise_id),
});

function announceEnd(events: RequestEvents, recipient: Recipient, ended: StoredNotification) {
  const { id, callback_status } = ended;
  const callbackTo = callback_status === null ? undefined : recipient.enterprise_key;
  return events.ended.emit({ id, user: recipient.user_key, callbackTo });
}

/** Call it after an answer's commit. It never rejects. */
export async function announceAnswer(events: RequestEvents, call: Call, answered: StoredNotification) {
  const recipient = toRecipient(call.caller, answered);
  await events.answered.emit({ store: call.store, recipient });
  await announceEnd(events, recipient, answered);
}

/** With a `reason` it was not the enterprise that ended the request, so the enterprise is called back. */
export async function writeCancellation(call: Call, id: string, now: number, reason?: CancelReason) {
  const { store, caller } = call;
  const row = await endPending(store)
    .set({ status: 'CANCELLED', updated_at: now })
    .set(reason ? { cancel_reason: reason, ...queueCallback(now) } : {})
    .where('id', '=', toKey(id))
    .where(reason ? 'user_key' : 'enterprise_key', '=', caller.key)
    .where('expires_at', '>', now)
    .returning([...notificationColumns, 'user_key'])
    .executeTakeFirst();
  return row && parseNotification(row);
}

/** Cancels a pending request from the user's side. Resolves whether this call ended it. */
export async function cancelForUser(
  { log, events }: EventDependencies,
  { store, caller }: Call,
  id: string,
  reason: CancelReason,
): Promise<boolean> {
  const now = Date.now();
  const ended = await store.transaction(async (transaction) => {
    const cancelled = await writeCancellation({ store: transaction, caller }, id, now, reason);
    if (cancelled && reason === 'reported')
      await events.reporting.emit({ transaction, recipient: toRecipient(caller, cancelled), now });
    return cancelled;
  });
  if (!ended) return false;
  const enterpriseId = ended.request.enterprise_id;
  log({ level: 'warn', event: 'ended', reason, notificationId: id, userId: caller.id, enterpriseId });
  await announceEnd(events, toRecipient(caller, ended), ended);
  return true;
}

/** Resolves how many it expired. */
export async function expireOverdue(database: Database, now: number, count: number, user?: Key) {
  let overdue = selectRequests(database)
    .select('seq')
    .where(isActiveByExpiry)
    .where('expires_at', '<=', now)
    .orderBy('expires_at');
  if (user) overdue = overdue.where('user_key', '=', user);
  if (!(await hasRows(overdue))) return 0;
  const update = expire(database, now).where('seq', 'in', lockBatch(database, overdue, count));
  return Number((await update.executeTakeFirst()).numUpdatedRows);
}
