import { DefaultQueryExecutor } from 'kysely';
import { expect, onTestFinished, vi } from 'vitest';
import { eventually } from '../support/start.js';

/** Housekeeping ticks every 20 ms until the test ends. Call it before a verifier starts. */
export function quickTicks() {
  const real = setTimeout;
  const spy = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((run, ms, ...rest) => real(run, ms === 1000 ? 20 : ms, ...rest));
  onTestFinished(() => spy.mockRestore());
}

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

/** Resolves once a whole tick, which ends by looking at the flood limits, has run after this call. */
export async function aTick(queries) {
  const from = queries.done.length;
  const isTick = ({ sql }) => sql.startsWith('select "user_key", "enterprise_key" from "stepup_floods"');
  await eventually(() => expect(queries.done.slice(from).filter(isTick).length).toBeGreaterThan(2));
}

export const waiting = (verifier, count) =>
  eventually(async () => expect((await verifier.metrics()).waiting).toBe(count));

export const reaches = (bank, id, fields) =>
  eventually(async () => expect(await bank.status(id)).toMatchObject(fields));

export const numbered = { actions: [{ label: 'Pay', action: 'PAY', authlevel: 0, match_number: true }] };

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
