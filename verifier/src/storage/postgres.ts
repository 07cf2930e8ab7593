import { type Dialect, PostgresDialect } from 'kysely';
import pg from 'pg';
import type { Log } from '../runtime/log.js';

export function postgresDialect(connectionString: string, log: Log): Dialect {
  // Our bigints are times and counts, which a number holds exactly. The host's own pools keep their parsers.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ connectionString, types, connectionTimeoutMillis: 10_000, keepAlive: true });
  // Without these listeners a dropped connection, idle or in use, would end the process.
  pool.on('error', ({ message }) => log({ level: 'warn', event: 'database-disconnected', error: message }));
  pool.on('connect', (client) => client.on('error', () => {}));
  return new PostgresDialect({ pool });
}
