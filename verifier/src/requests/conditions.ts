import { type SqlBool, sql } from 'kysely';
import type { Dialect } from '../storage/database.js';

// Pieces of SQL that the queries on notifications share.

export const table = 'stepup_notifications';

// Literals, because a partial index is not matched against a bound value.
export const isActive = sql<SqlBool>`status = 'ACTIVE'`;
export const hasEnded = sql<SqlBool>`status <> 'ACTIVE'`;

// Where PostgreSQL's statistics date from a quiet hour, it takes each index of pending requests for empty, and may
// scan a whole one instead of looking up one id or user. So a query offers it only the index that it should use.

/** For a lookup by id: it matches no index. */
export const isStillActive = sql<SqlBool>`status || '' = 'ACTIVE'`;
/** For a search by expiry: the second part is always true, and only this index has it. */
export const isActiveByExpiry = sql<SqlBool>`status = 'ACTIVE' and callback_tries >= 0`;

/** Binds the list as one value, so that the statement is the same for any length. */
export const isOneOf = (column: string, values: readonly string[], dialect: Dialect) =>
  dialect === 'postgres'
    ? sql<SqlBool>`${sql.ref(column)} = any(${values})`
    : sql<SqlBool>`${sql.ref(column)} in (select value from json_each(${JSON.stringify(values)}))`;

export const lastChangeMark = sql<number>`(select coalesce(max(change_mark), 0) from stepup_notifications where change_mark is not null)`;

/** What `Changes` finds a row by: its transaction on PostgreSQL, and a count on SQLite, which has one writer. */
export const changeMark = (dialect: Dialect) =>
  dialect === 'postgres' ? sql<number>`txid_current()` : sql<number>`${lastChangeMark} + 1`;
