import type { Generated } from 'kysely';
import type { Key } from '../storage/key.js';

export interface TicketsTable {
  /** Of the token, so that reading the database yields no usable proof. */
  hash: Key;
  purpose: string;
  user_key: Key;
  /** A hash of the notification and action, where it is for one. */
  subject: Key;
  credential_id: string | null;
  /** JSON. */
  data: string;
  expires_at: number;
}

/** What was tried on a notification. These change only while it is pending, so its answer's commit fixes them. */
export interface TriesColumns {
  /** A mark of fixed length for each request that brought a wrong number. */
  wrong_numbers: Generated<string>;
  /** The first refusals, each a line of JSON. */
  refused_tries: Generated<string>;
  refused_count: Generated<number>;
}

export interface ProofTables {
  stepup_notifications: TriesColumns;
  stepup_tickets: TicketsTable;
}
