import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { toRecord } from '../engine.js';
import { VerifierError } from '../runtime/error.js';
import type { BaseDb, Dialect } from './database.js';
import { migrations } from './migrations/index.js';

/** "stepup" in ASCII. */
const advisoryLock = 0x73_74_65_70_75_70;
const lockNotAvailable = '55P03';

/** Only reads, so that a role without CREATE can start, and so can a verifier whose SQLite file is locked. */
async function readSchemaVersion(db: BaseDb, dialect: Dialect): Promise<number> {
  const lookUp =
    dialect === 'postgres'
      ? sql`select 1 from pg_catalog.pg_class where relname = 'stepup_migrations' and pg_table_is_visible(oid)`
      : sql`select 1 from sqlite_master where name = 'stepup_migrations'`;
  if ((await lookUp.execute(db)).rows.length === 0) return 0;
  const applied = await db.selectFrom('stepup_migrations').select('version').execute();
  const version = Math.max(0, ...applied.map((row) => row.version));
  if (version <= migrations.length) return version;
  throw new VerifierError(
    'database-too-new',
    `The database has schema version ${version}, and this stepup-verifier knows up to ${migrations.length}. Upgrade stepup-verifier; nothing was changed.`,
  );
}

export const isUpToDate = async (db: BaseDb, dialect: Dialect): Promise<boolean> =>
  (await readSchemaVersion(db, dialect)) === migrations.length;

async function applyMissing(db: BaseDb, dialect: Dialect): Promise<void> {
  if (dialect === 'postgres') {
    // A timeout of the role's or the URL's is meant for requests. The server ends a migration whose client was
    // killed or fell silent, since that holds the locks which the next start needs.
    await sql`select set_config('statement_timeout', '0', true),
      set_config('idle_in_transaction_session_timeout', '10s', true)`.execute(db);
    await sql`select pg_advisory_xact_lock(${sql.lit(advisoryLock)})`.execute(db);
    // While a statement waits for a table, as behind a backup, every running instance's queries wait behind it.
    await sql`set local lock_timeout = '1s'`.execute(db);
  }
  const version = await readSchemaVersion(db, dialect);
  if (version === 0) {
    await sql`create table if not exists stepup_migrations (version integer primary key, applied_at bigint not null)`.execute(
      db,
    );
  }
  for (const [index, listStatements] of [...migrations.entries()].slice(version)) {
    for (const statement of listStatements(dialect)) await sql.raw(statement).execute(db);
    await db
      .insertInto('stepup_migrations')
      .values({ version: index + 1, applied_at: Date.now() })
      .execute();
  }
}

/**
 * Brings the schema up to date in one transaction, which other instances wait for. Kysely's own migrator takes
 * neither a lock nor a transaction on SQLite.
 */
export async function migrate(database: BaseDb, dialect: Dialect, timeoutMs: number): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    try {
      return await database.transaction().execute((db) => applyMissing(db, dialect));
    } catch (error) {
      if (toRecord(toRecord(error).cause).code !== lockNotAvailable || performance.now() > deadline)
        throw error;
      await sleep(1000);
    }
  }
}
