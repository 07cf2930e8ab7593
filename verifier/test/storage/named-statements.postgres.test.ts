import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/storage/open-database.js';
import { Store } from '../../src/storage/store.js';
import { newPostgres } from '../support/databases.js';

const [kind, binding] = ['test', { user: 'ann' }];

/** Its queries run one at a time, and so share one connection. */
async function openStore(location) {
  const database = await openDatabase(location, () => {});
  onTestFinished(() => database.db.destroy());
  return Store.forWorkSince(database, Date.now());
}

const listNamed = async ({ db }) => (await sql`select name from pg_prepared_statements`.execute(db)).rows;

/** A proxy that, like every pooler, gives the client a process id of its own. */
async function hideProcessId(location) {
  const url = new URL(location);
  const target = { host: url.hostname, port: Number(url.port) };
  const backendKeyData = Buffer.from('K\0\0\0\x0c');
  const server = createServer((client) => {
    const upstream = connect(target).on('error', () => {});
    client.on('error', () => {}).pipe(upstream);
    upstream.on('end', () => client.end());
    upstream.on('data', (data) => {
      const at = data.indexOf(backendKeyData);
      if (at >= 0) data.writeInt32BE(-1, at + backendKeyData.length);
      client.write(data);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  url.port = server.address().port;
  return url.href;
}

test('statements are named on a direct connection, and never behind a pooler', async () => {
  const { location } = await newPostgres();
  const counts = [];
  for (const store of [await openStore(location), await openStore(await hideProcessId(location))]) {
    const token = await store.tickets.issue(kind, binding, { n: 1 }, Date.now() + 600_000);
    expect(await store.tickets.read(kind, binding, token)).toEqual({ n: 1 });
    counts.push((await listNamed(store)).length);
  }
  expect(counts).toEqual([2, 0]);
});

test("a plan that was made for a nearly empty table gives way to the hash's index once the table has grown", async () => {
  const database = await newPostgres();
  const store = await openStore(database.location);
  const addTickets = (from, to) =>
    database.query(`insert into stepup_tickets (hash, purpose, user_key, subject, data, expires_at)
      select md5(n::text), 'test', 'ann', '', '{}', n from generate_series(${from}, ${to}) n`);
  async function readAndExplain(count) {
    for (let done = 0; done < count; done++) await store.tickets.read(kind, binding, 'token');
    const [{ name }] = await listNamed(store);
    const explain = sql`explain execute ${sql.id(name)} ('a', 'test', 'ann', '', 0)`;
    return JSON.stringify((await explain.execute(store.db)).rows);
  }
  await database.query('alter table stepup_tickets set (autovacuum_enabled = false)');
  await addTickets(1, 3);
  await database.query('analyze stepup_tickets');
  expect(await readAndExplain(10)).toMatch('Seq Scan');
  await addTickets(4, 3000);
  expect(await readAndExplain(10)).toMatch('Seq Scan');
  expect(await readAndExplain(500)).toMatch('Index Cond: (hash =');
});
