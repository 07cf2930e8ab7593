import { sql } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import type { Database, Dialect } from './database.js';
import { migrations } from './migrations/index.js';

/** "stepup" in ASCII. */
const advisoryLock = 0x73_74_65_70_75_70;

/**
 * Brings the schema up to date in one transaction, which other instances wait for. Kysely's own migrator takes
 * neither a lock nor a transaction on SQLite.
 */
export function migrate(database: Database, dialect: Dialect): Promise<void> {
  return database.transaction().execute(async (db) => {
    if (dialect === 'postgres') await sql`select pg_advisory_xact_lock(${sql.lit(advisoryLock)})`.execute(db);
    await sql`create table if not exists stepup_migrations (version integer primary key, applied_at bigint not null)`.execute(
      db,
    );
    const applied = await db.selectFrom('stepup_migrations').select('version').execute();
    const current = Math.max(0, ...applied.map(({ version }) => version));
    if (current > migrations.length) {
      throw new VerifierError(
        'database-too-new',
        `The database has schema version ${current}, and this stepup-verifier knows up to ${migrations.length}. Upgrade stepup-verifier; nothing was changed.`,
      );
    }
    for (const [index, statementsFor] of [...migrations.entries()].slice(current)) {
      for (const statement of statementsFor(dialect)) await sql.raw(statement).execute(db);
      await db
        .insertInto('stepup_migrations')
        .values({ version: index + 1, applied_at: Date.now() })
        .execute();
    }
  });
}
