import { DefaultQueryExecutor } from 'kysely';
import { onTestFinished, vi } from 'vitest';

/**
 * Notes each query of every verifier in this process, with its rows. Those that `breaks` picks fail instead, and
 * `beforeReply` can hold a result back.
 */
export function spyOnQueries() {
  const real = DefaultQueryExecutor.prototype.executeQuery;
  const queries = { done: [], breaks: (_sql) => false, beforeReply: (_sql) => {} };
  const spy = vi
    .spyOn(DefaultQueryExecutor.prototype, 'executeQuery')
    .mockImplementation(async function (query) {
      if (queries.breaks(query.sql)) throw new Error('The database is away.');
      const result = await real.call(this, query);
      queries.done.push({ sql: query.sql, values: query.parameters, rows: result.rows });
      await queries.beforeReply(query.sql);
      return result;
    });
  onTestFinished(() => spy.mockRestore());
  return queries;
}

const impersonal = ['stepup_migrations', 'stepup_erasures'];

/** The tables in which this user has rows, among all that the database has. */
export async function tablesOf(database, user) {
  const names = await database.query(
    database.schema
      ? `select tablename as name from pg_tables where schemaname = '${database.schema}'`
      : `select name from sqlite_schema where type = 'table'`,
  );
  const found = [];
  for (const { name } of names)
    if (JSON.stringify(await database.query(`select * from ${name}`)).includes(`"${user}"`)) found.push(name);
  return { found, all: names.map(({ name }) => name).filter((name) => !impersonal.includes(name)) };
}

/** Counts the verifier's PostgreSQL connections that wait for a lock. */
export async function countBlocked(database) {
  await database.query('select pg_stat_clear_snapshot()');
  const blocked = `select pid from pg_stat_activity
    where application_name = '${database.schema}' and wait_event_type = 'Lock'`;
  return (await database.query(blocked)).length;
}
