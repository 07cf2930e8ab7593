import { fileURLToPath } from 'node:url';
import { Kysely } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import type { Log } from '../runtime/log.js';
import type { Database, Dialect } from './database.js';
import { migrate } from './migrate.js';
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

/** Connects and migrates. Only the driver in use is loaded. */
export async function openStore(location: string, log: Log): Promise<Store> {
  const dialect = dialectOf(location);
  let db: Database | undefined;
  try {
    db = new Kysely({
      dialect:
        dialect === 'postgres'
          ? (await import('./postgres.js')).postgresDialect(location, log)
          : await (await import('./sqlite.js')).sqliteDialect(pathOf(location)),
    });
    await migrate(db, dialect);
    return new Store(db, dialect);
  } catch (error) {
    await db?.destroy();
    if (error instanceof VerifierError) throw error;
    // Neither the URL nor the driver's error object is passed on: both can hold the database's password.
    const name = dialect === 'postgres' ? 'the PostgreSQL database' : `the SQLite file ${location}`;
    const { message, code } = Object(error);
    throw new VerifierError('database-unavailable', `Could not open ${name}: ${message || code}`);
  }
}
