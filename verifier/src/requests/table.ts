import { type Generated, type SqlBool, sql } from 'kysely';
import { type Database, withTables } from '../storage/database.js';
import type { Key } from '../storage/key.js';
import type { CancelReason, StatusRecord } from './status-record.js';

export interface NotificationsTable {
  /** Orders the lists, also within one millisecond. Never shown, as it would tell how busy the server is. */
  seq: Generated<number>;
  id: string;
  enterprise_key: Key;
  user_key: Key;
  status: StatusRecord['status'];
  delivery_status: StatusRecord['delivery_status'];
  created_at: number;
  updated_at: number;
  expires_at: number;
  /** JSON of the validated `generateRVN` request. */
  request: string;
  search_text: string;
  /** JSON of an `Answer`. The two columns after it repeat what the history filters by. */
  answer: string | null;
  action_key: Key | null;
  credential_id: string | null;
  /** The callback's queue is part of the row, so that one statement both ends a notification and queues its callback. */
  callback_status: NonNullable<StatusRecord['callback_status']> | null;
  callback_due_at: number | null;
  callback_tries: Generated<number>;
  /** JSON of the signatures that came with the answer. */
  evidence: string | null;
  /** Given to the enterprise alone. Hashing would not hide so few digits. */
  match_number: string | null;
  cancel_reason: CancelReason | null;
  idempotency_key: Key | null;
  /** Set when the request is created and when it ends, so that other instances can find what changed. */
  change_mark: number | null;
  /** JSON of the id for `sendPush`, which a hashed `user_key` does not give back. */
  push_user: string | null;
  push_due_at: number | null;
  /** The tries after the first. */
  push_tries: Generated<number>;
}

export const notificationsTable = 'stepup_notifications';
export type RequestTables = { [notificationsTable]: NotificationsTable };

/** What every `LeasedQueue` in this table has in common. */
export const requestQueue = { table: notificationsTable, primaryKey: 'seq', id: 'id' } as const;

export const selectRequests = (database: Database) =>
  withTables<RequestTables>(database).selectFrom(notificationsTable);
export const updateRequests = (database: Database) =>
  withTables<RequestTables>(database).updateTable(notificationsTable);
export const deleteRequests = (database: Database) =>
  withTables<RequestTables>(database).deleteFrom(notificationsTable);

// These use literals, because a partial index is not matched against a bound value.
export const isActive = sql<SqlBool>`status = 'ACTIVE'`;
export const hasEnded = sql<SqlBool>`status <> 'ACTIVE'`;

// Where PostgreSQL's statistics date from a quiet hour, it takes each index of pending requests for empty, and may
// scan a whole one instead of looking up one id or user. So a query offers it only the index that it should use.

/** For a lookup by id: it matches no index. */
export const isStillActive = sql<SqlBool>`status || '' = 'ACTIVE'`;
/** For a search by expiry: the second part is always true, and only this index has it. */
export const isActiveByExpiry = sql<SqlBool>`status = 'ACTIVE' and callback_tries >= 0`;

export const lastChangeMark = sql<number>`(select coalesce(max(change_mark), 0) from stepup_notifications where change_mark is not null)`;

/** Lets other instances find a changed row. It is the transaction on PostgreSQL, and a counter on SQLite. */
export const nextChangeMark = ({ dialect }: Database) =>
  dialect === 'postgres' ? sql<number>`txid_current()` : sql<number>`${lastChangeMark} + 1`;
