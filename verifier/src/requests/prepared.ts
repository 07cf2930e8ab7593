import type { Compilable, CompiledQuery, QueryResult } from 'kysely';
import type { Database, Dialect } from '../storage/database.js';

/** Stands for a value while a query is built. */
class Slot {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

const slots = new Proxy({}, { get: (_, name: string) => new Slot(name) });

/**
 * A query that is built once for each dialect, because building costs more than SQLite takes to run it.
 * `build` gets stand-ins: it may bind them, and must not compute with them or branch on them.
 */
export function prepared<Values extends object, Row>(
  build: (db: Database, values: Values, dialect: Dialect) => Compilable<Row>,
): (db: Database, dialect: Dialect, values: Values) => Promise<QueryResult<Row>> {
  const compiled: { [Name in Dialect]?: CompiledQuery<Row> } = {};
  return (db, dialect, values) => {
    compiled[dialect] ??= build(db, slots as Values, dialect).compile();
    const query = compiled[dialect];
    const parameters = query.parameters.map((part) =>
      part instanceof Slot ? values[part.name as keyof Values] : part,
    );
    return db.executeQuery({ ...query, parameters });
  };
}
