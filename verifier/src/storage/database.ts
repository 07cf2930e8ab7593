import type { Kysely } from 'kysely';
import type { Key } from './key.js';

export type Dialect = 'sqlite' | 'postgres';

export interface TicketsTable {
  /** The token's hash, so that reading the database yields no usable token. */
  hash: Key;
  purpose: string;
  user_key: Key;
  /** A hash of the notification and action, where the ticket is bound to them. */
  subject: Key;
  credential_id: string | null;
  /** JSON. */
  data: string;
  expires_at: number;
}

/** In every table, times are epoch milliseconds, and outside text is stored only as a `Key` or inside JSON. */
export type BaseDb = Kysely<{
  stepup_migrations: { version: number; applied_at: number };
  stepup_tickets: TicketsTable;
}>;

/**
 * The connection, or a transaction on it. It is enough to read, update and delete; adding a user's row takes a
 * `Store`. A rule that two instances could race on must be a condition inside one statement.
 */
export interface Database {
  readonly db: BaseDb;
  readonly dialect: Dialect;
}

/** Types the connection for the tables that a feature declares. Unlike Kysely's own, it allocates nothing. */
export const withTables = <Tables>({ db }: Database) => db as unknown as Kysely<Tables>;
