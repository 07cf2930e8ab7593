import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { statementNames } from '../../src/storage/sql.js';
import { newPostgres } from '../support/databases.js';
import { spyOnQueries } from '../support/queries.js';
import { start } from '../support/start.js';

test("statistics from an hour with nothing pending make no query scan everybody's pending requests", async () => {
  const database = await newPostgres();
  const { bank, ann } = await start(database);
  await database.query(`
    insert into stepup_notifications (id, enterprise_key, user_key, status, delivery_status, created_at, updated_at,
      expires_at, request, search_text)
    select md5(n::text), 'bank', 'user-' || n, 'EXPIRED', 'NONE', n, n, n, '{}', '' from generate_series(1, 20000) n;
    analyze stepup_notifications;
    update stepup_notifications set status = 'ACTIVE', expires_at = 9e12 + seq where seq % 10 = 0`);
  const queries = spyOnQueries();
  const id = await bank.create();
  for (const query of ['', '?recordCount=1']) await ann.call('GET', `/notifications${query}`);
  await ann.answer(id, 'STOP');

  const client = new pg.Client(database.location);
  await client.connect();
  onTestFinished(() => client.end());
  const own = queries.done.filter(({ values }) => [id, 'ann'].some((key) => values.flat().includes(key)));
  expect(own.length).toBeGreaterThan(4);
  for (const { sql, values } of own) {
    const plan = JSON.stringify((await client.query(`explain ${sql}`, values)).rows);
    expect(plan).toMatch(/Index Cond: \(+(id|user_key) =/);
  }

  // A named statement may come to use one plan for all values.
  await client.query('set plan_cache_mode = force_generic_plan');
  for (const { sql, values } of own.filter(({ sql }) => statementNames.has(sql))) {
    await client.query(`deallocate all; prepare kept as ${sql}`);
    const plan = JSON.stringify(
      (await client.query(`explain execute kept (${values.map(() => 'null')})`)).rows,
    );
    expect(plan).toMatch(/Index Cond: \(+(id|user_key) = \$/);
  }
});
