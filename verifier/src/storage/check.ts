import { sql } from 'kysely';
import type { Database, Dialect } from './database.js';
import { Outage } from './outage.js';

/** Rejects unless the database replies and takes writes, which a PostgreSQL standby does not. It writes nothing. */
export async function checkDatabase({ db, dialect }: { db: Database; dialect: Dialect }): Promise<void> {
  const readOnly = dialect === 'postgres' ? sql`current_setting('transaction_read_only')` : sql`'off'`;
  const row = await db
    .selectFrom('stepup_migrations')
    .select(readOnly.as('readOnly'))
    .limit(1)
    .executeTakeFirst();
  if (row?.readOnly === 'on') throw new Outage('The server is read-only.');
}
