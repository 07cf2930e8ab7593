import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { newPostgres } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { eventually, start } from '../support/start.js';
import { requestsSuite } from './parts.js';
import { spyOnQueries, tablesOf } from './support.js';

requestsSuite(newPostgres);

async function countBlocked(database) {
  await database.query('select pg_stat_clear_snapshot()');
  const blocked = `select pid from pg_stat_activity
    where application_name = '${database.schema}' and wait_event_type = 'Lock'`;
  return (await database.query(blocked)).length;
}

async function provedTap(database) {
  const rig = await start(database);
  const device = await enrolDevice(rig.ann);
  const id = await rig.bank.create();
  const { proof } = await device.authenticate(await rig.ann.tap(id, 'PAY'));
  return { ...rig, id, device, answer: () => rig.ann.answer(id, 'PAY', proof) };
}

test('a revocation does not return while an answer by that key waits for its row', async () => {
  const database = await newPostgres();
  const { verifier, device, answer } = await provedTap(database);
  await database.query('begin; select id from stepup_notifications for update');
  const answering = answer();
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  let isRevoked = false;
  const revoking = verifier.revokeCredential('ann', device.id).then(() => {
    isRevoked = true;
  });
  await eventually(async () => expect(isRevoked || (await countBlocked(database)) === 2).toBe(true));
  const wasRevoked = isRevoked;
  await database.query('commit');
  await revoking;
  expect([wasRevoked, (await answering).ok]).toEqual([false, true]);
});

test('an answer that meets a revocation in progress is refused', async () => {
  const database = await newPostgres();
  const { id, answer, expectUnanswered } = await provedTap(database);
  await database.query('begin; delete from stepup_tickets');
  const answering = answer();
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  await database.query('commit');
  expect(await answering).toMatchObject({ ok: false, detail: 'invalid-proof' });
  await expectUnanswered(id);
});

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

test('a change that commits after later ones still wakes its watcher, with no sweep', async () => {
  const database = await newPostgres();
  const { bank, ann } = await start(database);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  const queries = spyOnQueries();
  await bank.create();
  const { version } = await ann.call('GET', '/notifications');
  const wait = ann.call('GET', `/changes?since=${version}&waitMs=25000`);
  await eventually(() =>
    expect(queries.done.filter(({ sql }) => sql.includes('"changes"')).length).toBeGreaterThan(1),
  );
  await database.query(
    `begin; update stepup_notifications set status = 'CANCELLED', change_mark = txid_current()`,
  );
  const later = await bank.create({ user_id: 'bob' });
  await eventually(() =>
    expect(queries.done.flatMap(({ rows }) => rows)).toContainEqual(
      expect.objectContaining({ id: later, position: expect.any(String) }),
    ),
  );
  await database.query('commit');
  expect(await wait).toMatchObject({ changed: true });
  clock.mockRestore();
});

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
});
