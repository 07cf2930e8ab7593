import { expect, test } from 'vitest';
import { newPostgres } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { countBlocked, tablesOf } from '../support/queries.js';
import { eventually, start } from '../support/start.js';

test('an erasure waits for a write that is already under way, or rejects and says so', async () => {
  const database = await newPostgres();
  const { bank, verifier } = await start(database, { limits: { databaseTimeoutMs: 100_000 } });
  const impatient = await start(database, { limits: { databaseTimeoutMs: 2000 } });
  // The insert takes its snapshot, and then waits to learn whether this row has its idempotency key.
  await database.query(`begin;
    insert into stepup_notifications (id, enterprise_key, user_key, status, delivery_status, created_at, updated_at,
      expires_at, request, search_text, idempotency_key)
    values ('other', 'bank', 'bob', 'EXPIRED', 'NONE', 0, 0, 0, '{}', '', 'key')`);
  const creating = bank.generate(requestWith(), { 'idempotency-key': 'key' });
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  const erasing = verifier.eraseUser('ann');
  const outcome = await impatient.verifier.eraseUser('ann').catch((error) => error);
  await database.query('rollback');
  await Promise.all([creating, erasing]);
  expect((await tablesOf(database, 'ann')).found).toEqual([]);
  expect(outcome).toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining('transaction'),
  });
});
