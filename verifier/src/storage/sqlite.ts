import { type Dialect, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely';
import type { DriverOptions } from './outage.js';
import { SqliteDriver } from './sqlite-driver.js';
import { openFile } from './sqlite-file.js';

export async function sqliteDialect(path: string, options: DriverOptions): Promise<Dialect> {
  const db = await openFile(path, options.timeoutMs());
  return {
    createDriver: () => new SqliteDriver(db, options),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
  };
}
