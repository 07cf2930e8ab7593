import { type Dialect, PostgresDialect } from 'kysely';
import type { DriverOptions } from './outage.js';
import { DeadlinePool } from './postgres-pool.js';

export const postgresDialect = (connectionString: string, options: DriverOptions): Dialect =>
  new PostgresDialect({ pool: new DeadlinePool(connectionString, options) });
