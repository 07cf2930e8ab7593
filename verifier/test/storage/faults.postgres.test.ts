import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/storage/open-database.js';
import { Store } from '../../src/storage/store.js';
import { releasedPostgres } from '../released/restore.js';
import { userAt } from '../support/callers.js';
import { newPostgres } from '../support/databases.js';
import { password, requestWith } from '../support/host.js';
import { ownCluster, proxyTo } from '../support/postgres-faults.js';
import { eventually, optionsWith, start, times } from '../support/start.js';

const rates = { userRequestsPerMinute: 1e6, enterpriseRequestsPerMinute: 1e6 };
const impatient = { limits: { ...rates, databaseTimeoutMs: 1500 } };
const health = async (url) => (await fetch(`${url}/health`)).status;

/** Eight people are asked and answer, again and again. */
function startLoad({ url, bank }) {
  const seen = { created: [], answered: [], statuses: new Set() };
  let isRunning = true;
  const note = async (call) => {
    const reply = await call;
    seen.statuses.add(reply.http);
    if (reply.http !== 200) await sleep(50);
    return reply;
  };
  const clients = times(8, async () => {
    while (isRunning) {
      const user_id = randomUUID();
      const user = userAt(url, user_id);
      const { notification_uuid: id } = await note(bank.generate(requestWith({ user_id })));
      if (!id) continue;
      seen.created.push(id);
      const { proof } = await note(user.guess(id, password));
      if (proof && (await note(user.answer(id, 'HOLD', proof))).ok) seen.answered.push(id);
    }
  });
  onTestFinished(() => {
    isRunning = false;
  });
  return {
    progress() {
      const goal = seen.answered.length + 20;
      return eventually(() => expect(seen.answered.length).toBeGreaterThan(goal));
    },
    outage: () => eventually(() => expect(seen.statuses).toContain(503)),
    async expectNothingLost() {
      isRunning = false;
      await clients;
      expect([...seen.statuses].sort()).toEqual([200, 503]);
      for (const id of seen.created) {
        const status = seen.answered.includes(id) ? 'UPDATED' : expect.stringMatching(/ACTIVE|UPDATED/);
        expect(await bank.status(id)).toMatchObject({ status });
      }
    },
  };
}

test('silenced under load, with the default options: 503, the connections go, and service is back', async () => {
  const proxy = await proxyTo(await newPostgres());
  const rig = await start(proxy, { limits: rates });
  const load = startLoad(rig);
  await load.progress();
  proxy.silence();
  await load.outage();
  await load.progress();
  await eventually(() => expect(proxy.silentCount()).toBe(0));
  await load.expectNothingLost();
  expect(rig.logs).toContainEqual(
    expect.objectContaining({ event: 'database-unavailable', error: expect.stringContaining('10000 ms') }),
  );
});

test.each([
  ['frozen', (cluster) => cluster.freeze(), (cluster) => cluster.thaw()],
  ['restarted', (cluster) => cluster.stop('fast'), (cluster) => cluster.start()],
  ['crashed', (cluster) => cluster.stop('immediate'), (cluster) => cluster.start()],
])('%s under load: 503, nothing acknowledged is lost, and it recovers', async (_name, harm, mend) => {
  const cluster = await ownCluster();
  const rig = await start(cluster, impatient);
  const load = startLoad(rig);
  await load.progress();
  await harm(cluster);
  await load.outage();
  expect(await health(rig.url)).toBe(503);
  mend(cluster);
  await load.progress();
  expect(await health(rig.url)).toBe(200);
  await load.expectNothingLost();
});

test('close() waits for no silent connection, idle or in use, and leaves none open', async () => {
  const proxy = await proxyTo(await newPostgres());
  const { verifier, bank } = await start(proxy, impatient);
  const [id] = await times(5, () => bank.create());
  proxy.silence();
  const status = bank.status(id);
  await verifier.close();
  expect(await status).toMatchObject({ http: 503 });
  await eventually(() => expect(proxy.silentCount()).toBe(0));
});

test('a transaction whose connection fell silent gives up its rows', async () => {
  const database = await newPostgres();
  const proxy = await proxyTo(database);
  const store = Store.forWorkSince(await openDatabase(proxy.location, () => {}, 1500), Date.now());
  onTestFinished(() => store.db.destroy());
  const touch = (db) => sql`update stepup_migrations set applied_at = 1`.execute(db);
  proxy.silenceAfter = 'applied_at = 1';
  await expect(store.transaction(({ db }) => touch(db))).rejects.toMatchObject({ code: 'unavailable' });
  await eventually(() => touch(store.db));
});

test('a statement that missed its deadline behind a lock is cancelled on the server', async () => {
  const database = await newPostgres();
  const { bank } = await start(database, impatient);
  await database.query('begin; lock table stepup_notifications');
  expect(await bank.generate(requestWith())).toMatchObject({ http: 503, error_code: 2699 });
  await eventually(async () => {
    const waiting = `select pid from pg_locks where not granted and mode = 'RowExclusiveLock'
      and relation = 'stepup_notifications'::regclass and waitstart < clock_timestamp() - interval '1 second'`;
    expect(await database.query(waiting)).toEqual([]);
  });
  await database.query('rollback');
  await bank.create();
  expect(await database.query('select id from stepup_notifications')).toHaveLength(1);
});

async function asRole(database) {
  const [role, secret] = [`${database.schema}_role`, randomUUID()];
  await database.query(`create role ${role} login password '${secret}';
    grant usage on schema ${database.schema} to ${role};
    grant select, insert, update, delete on all tables in schema ${database.schema} to ${role}`);
  onTestFinished(() => database.query(`drop owned by ${role}; drop role ${role}`));
  return { location: Object.assign(new URL(database.location), { username: role, password: secret }).href };
}

test('a role with only the documented privileges serves a migrated schema', async () => {
  const database = await newPostgres();
  await (await start(database)).verifier.close();
  const { bank, ann } = await start(await asRole(database));
  const id = await bank.create();
  expect(await ann.answer(id, 'HOLD', (await ann.guess(id, password)).proof)).toMatchObject({ ok: true });
});

test('that role is told who must migrate an old schema', async () => {
  const { location } = await asRole(await releasedPostgres());
  await expect(createVerifier(optionsWith({ database: location }))).rejects.toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining('the role that owns it'),
  });
});

test('a read-only server is refused at the start', async () => {
  const database = await newPostgres();
  await (await start(database)).verifier.close();
  const url = new URL(database.location);
  url.searchParams.set('options', `${url.searchParams.get('options')} -c default_transaction_read_only=on`);
  await expect(createVerifier(optionsWith({ database: url.href }))).rejects.toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining('read-only'),
  });
});
