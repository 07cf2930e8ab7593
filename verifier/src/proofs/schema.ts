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

export interface ProofTables {
  stepup_tickets: TicketsTable;
}
