import type { Generated } from 'kysely';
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
  /** The outbox is part of the row, so that one statement both ends a notification and queues its callback. */
  callback_status: NonNullable<StatusRecord['callback_status']> | null;
  callback_due_at: number | null;
  callback_tries: Generated<number>;
  /** JSON of what the answer rested on. */
  evidence: string | null;
  /** Given to the enterprise alone. Hashing would not hide so few digits. */
  match_number: string | null;
  cancel_reason: CancelReason | null;
  idempotency_key: Key | null;
  /** Set when it is made and when it ends, so that other instances can find what changed. */
  change_mark: number | null;
  /** JSON of the id for `sendPush`, which a hashed `user_key` does not give back. */
  push_user: string | null;
  push_due_at: number | null;
  /** The tries after the first. */
  push_tries: Generated<number>;
}

export interface RequestTables {
  stepup_notifications: NotificationsTable;
}
