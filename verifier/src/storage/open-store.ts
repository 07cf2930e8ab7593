import { fileURLToPath } from 'node:url';
import { Kysely } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import type { Log } from '../runtime/log.js';
import { checkDatabase } from './check.js';
import type { Database, Dialect } from './database.js';
import { isUpToDate, migrate } from './migrate.js';
import { messageOf } from './outage.js';
import { Store } from './store.js';

function dialectOf(location: string): Dialect {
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

const pathOf = (location: string) =>
  location.startsWith('file://') ? fileURLToPath(location) : location.replace(/^(file|sqlite):/, '');

/** For one statement of a migration, or for another instance's whole one. SQLite counts only the wait for its lock. */
const migrationTimeoutMs = { postgres: 3_600_000, sqlite: 60_000 };

/** PostgreSQL's SQLSTATE for a missing privilege. */
const insufficientPrivilege = '42501';

/** Connects and migrates. Only the driver in use is loaded. */
export async function openStore(location: string, log: Log, queryTimeoutMs = 10_000): Promise<Store> {
  const dialect = dialectOf(location);
  let isMigrating = false;
  const options = { log, timeoutMs: () => (isMigrating ? migrationTimeoutMs[dialect] : queryTimeoutMs) };
  let db: Database | undefined;
  try {
    db = new Kysely({
      dialect:
        dialect === 'postgres'
          ? (await import('./postgres.js')).postgresDialect(location, options)
          : await (await import('./sqlite.js')).sqliteDialect(pathOf(location), options),
    });
    if (!(await isUpToDate(db, dialect))) {
      isMigrating = true;
      await migrate(db, dialect, migrationTimeoutMs[dialect]);
      isMigrating = false;
    }
    await checkDatabase({ db, dialect });
    return new Store(db, dialect);
  } catch (error) {
    await db?.destroy();
    if (error instanceof VerifierError) throw error;
    // Neither the URL nor the driver's error object is passed on: both can hold the database's password.
    const name = dialect === 'postgres' ? 'the PostgreSQL database' : `the SQLite file ${location}`;
    const advice =
      isMigrating && Object(error).code === insufficientPrivilege
        ? '. The schema needs a migration: start once with the role that owns it.'
        : '';
    throw new VerifierError('database-unavailable', `Could not open ${name}: ${messageOf(error)}${advice}`);
  }
}
