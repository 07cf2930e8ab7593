import { type SqlBool, sql } from 'kysely';
import type { Dialect } from '../storage/database.js';

// Pieces of SQL that the queries on notifications share.

export const table = 'stepup_notifications';

// Literals, because a partial index is not matched against a bound value.
export const isActive = sql<SqlBool>`status = 'ACTIVE'`;
export const hasEnded = sql<SqlBool>`status <> 'ACTIVE'`;

/** Binds the list as one value, so that the statement is the same for any length. */
export const isOneOf = (column: string, values: readonly string[], dialect: Dialect) =>
  dialect === 'postgres'
    ? sql<SqlBool>`${sql.ref(column)} = any(${values})`
    : sql<SqlBool>`${sql.ref(column)} in (select value from json_each(${JSON.stringify(values)}))`;

export const lastChangeMark = sql<number>`(select coalesce(max(change_mark), 0) from stepup_notifications where change_mark is not null)`;

/** What `Changes` finds a row by: its transaction on PostgreSQL, and a count on SQLite, which has one writer. */
export const changeMark = (dialect: Dialect) =>
  dialect === 'postgres' ? sql<number>`txid_current()` : sql<number>`${lastChangeMark} + 1`;
