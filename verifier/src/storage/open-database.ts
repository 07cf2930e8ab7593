import { fileURLToPath } from 'node:url';
import { Kysely, sql } from 'kysely';
import { toRecord } from '../engine.js';
import { VerifierError } from '../runtime/error.js';
import type { Log } from '../runtime/log.js';
import type { BaseDb, Database, Dialect } from './database.js';
import { isUpToDate, migrate } from './migrate.js';
import { Outage, readErrorMessage } from './outage.js';
import { assertOneHost, explainTlsError } from './postgres-url.js';
import { provideRequire } from './provide-require.cjs';

function detectDialect(location: string): Dialect {
  const scheme = /^\s*["']?([a-z][a-z\d+.:-]*?):\/\//i.exec(location)?.[1];
  if (/^postgres(ql)?:\/\//.test(location)) return 'postgres';
  // A connection string of another form must not quietly become a new, empty SQLite file.
  if ((scheme === undefined || scheme === 'file') && !/(^|[\s;])(host|dbname|server)=/i.test(location))
    return 'sqlite';
  throw new VerifierError(
    'invalid-options',
    'options.database (or DATABASE_URL): expected a URL that starts with postgres://, the path of a SQLite file, or ":memory:".',
  );
}

const toFilePath = (location: string) =>
  location.startsWith('file://') ? fileURLToPath(location) : location.replace(/^(file|sqlite):/, '');

/**
 * The limit for one statement of a migration, or for another instance's whole migration.
 * SQLite counts only the wait for its lock.
 */
const migrationTimeoutMs = { postgres: 3_600_000, sqlite: 60_000 };

/** PostgreSQL's SQLSTATE for a missing privilege. */
const insufficientPrivilege = '42501';

/** Connects and migrates. Only the driver in use is loaded. */
export async function openDatabase(location: string, log: Log, queryTimeoutMs = 10_000): Promise<Database> {
  const dialect = detectDialect(location);
  if (dialect === 'postgres') {
    assertOneHost(location);
    await provideRequire();
  }
  let isMigrating = false;
  const options = { log, timeoutMs: () => (isMigrating ? migrationTimeoutMs[dialect] : queryTimeoutMs) };
  let db: BaseDb | undefined;
  try {
    db = new Kysely({
      dialect:
        dialect === 'postgres'
          ? (await import('./postgres-pool.js')).createPostgresDialect(location, options)
          : await (await import('./sqlite-driver.js')).openSqliteDialect(toFilePath(location), options),
    });
    if (!(await isUpToDate(db, dialect))) {
      isMigrating = true;
      await migrate(db, dialect, migrationTimeoutMs[dialect]);
      isMigrating = false;
    }
    await checkDatabase({ db, dialect });
    return { db, dialect };
  } catch (error) {
    await db?.destroy();
    if (error instanceof VerifierError) throw error;
    // Neither the URL nor the driver's error object is passed on: both can hold the database's password.
    const name = dialect === 'postgres' ? 'the PostgreSQL database' : `the SQLite file ${location}`;
    const advice =
      isMigrating && toRecord(error).code === insufficientPrivilege
        ? '. The schema needs a migration: start once with the role that owns it.'
        : explainTlsError(error);
    throw new VerifierError(
      'database-unavailable',
      `Could not open ${name}: ${readErrorMessage(error)}${advice}`,
    );
  }
}

/** Rejects unless the database replies and takes writes, which a PostgreSQL standby does not. It writes nothing. */
export async function checkDatabase({ db, dialect }: Database): Promise<void> {
  const readOnly = dialect === 'postgres' ? sql`current_setting('transaction_read_only')` : sql`'off'`;
  const row = await db
    .selectFrom('stepup_migrations')
    .select(readOnly.as('readOnly'))
    .limit(1)
    .executeTakeFirst();
  if (row?.readOnly === 'on') throw new Outage('The server is read-only.');
}
