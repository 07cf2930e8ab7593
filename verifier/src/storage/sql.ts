import {
  type Compilable,
  type CompiledQuery,
  type QueryResult,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from 'kysely';
import type { Database, Dialect } from './database.js';
import { hashToKey } from './key.js';

/** Limits a query to `count` rows that no other instance is working on. SQLite has only one writer at a time. */
export const lockBatch = <Tables, Name extends keyof Tables, Row>(
  { dialect }: Database,
  rows: SelectQueryBuilder<Tables, Name, Row>,
  count: number,
) => (dialect === 'postgres' ? rows.limit(count).forUpdate().skipLocked() : rows.limit(count));

/** Background work asks this before it writes, so that an idle verifier never takes SQLite's write lock. */
export const hasRows = async <Tables, Name extends keyof Tables, Row>(
  rows: SelectQueryBuilder<Tables, Name, Row>,
) => (await rows.limit(1).executeTakeFirst()) !== undefined;

/** Binds the list as one value, so that the statement is the same for any length. */
export const isOneOf = ({ dialect }: Database, column: string, values: readonly string[]) =>
  dialect === 'postgres'
    ? sql<SqlBool>`${sql.ref(column)} = any(${values})`
    : sql<SqlBool>`${sql.ref(column)} in (select value from json_each(${JSON.stringify(values)}))`;

/** Stands for a value while a query is built. */
class Placeholder {
  constructor(readonly name: string) {}
}

const placeholders = new Proxy({}, { get: (_, name: string) => new Placeholder(name) });

/** A name for the text of each query that `prepared` has built. It is a hash, so it never stands for another text. */
export const statementNames = new Map<string, string>();

function compileAndName<Row>(builder: Compilable<Row>): CompiledQuery<Row> {
  const query = builder.compile();
  statementNames.set(query.sql, `stepup_${hashToKey(query.sql)}`);
  return query;
}

/**
 * Builds a query once for each dialect, because building costs more than SQLite takes to run it.
 * `build` gets placeholders: it may bind them, and must not compute with them or branch on them. It must list its
 * columns, since PostgreSQL refuses a kept `select *` once a migration has added one.
 */
export function prepared<Values extends object, Row>(
  build: (database: Database, values: Values) => Compilable<Row>,
): (database: Database, values: Values) => Promise<QueryResult<Row>> {
  const compiled: { [Name in Dialect]?: CompiledQuery<Row> } = {};
  return (database, values) => {
    const { db, dialect } = database;
    compiled[dialect] ??= compileAndName(build(database, placeholders as Values));
    const query = compiled[dialect];
    const parameters = query.parameters.map((part) =>
      part instanceof Placeholder ? values[part.name as keyof Values] : part,
    );
    return db.executeQuery({ ...query, parameters });
  };
}
