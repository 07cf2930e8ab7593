import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { sql } from 'kysely';
import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/storage/open-database.js';
import { newSqlite } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { optionsWith, start, times } from '../support/start.js';

/** Another connection takes the write lock. It is on this thread, so a verifier that blocked could never get it back. */
function lock({ location }) {
  const other = new DatabaseSync(location, { timeout: 5000 });
  other.exec('begin immediate');
  onTestFinished(() => other.close());
  return () => other.exec('rollback');
}

const health = async (url) => (await fetch(`${url}/health`)).status;

test('its SQLite has the fix for the WAL-reset bug, which came in 3.51.3', async () => {
  const store = await openDatabase(':memory:', () => {});
  onTestFinished(() => store.db.destroy());
  const [{ version }] = (await sql`select sqlite_version() as version`.execute(store.db)).rows;
  expect(version.localeCompare('3.51.3', 'en', { numeric: true })).toBeGreaterThanOrEqual(0);
});

test('while another program holds the write lock, only the writes wait', async () => {
  const database = await newSqlite();
  const { url, bank, ann } = await start(database, { limits: { databaseTimeoutMs: 100_000 } });
  const id = await bank.create();
  const unlock = lock(database);
  const writes = [ann.answer(id, 'STOP'), bank.generate(requestWith())];
  const second = await start(database);
  expect(await second.bank.status(id)).toMatchObject({ status: 'ACTIVE' });
  expect(await ann.call('GET', '/notifications')).toMatchObject({ total: 1 });
  expect(await ann.call('GET', '/history')).toMatchObject({ total: 0 });
  expect(await health(url)).toBe(200);
  expect(await Promise.race([...writes, 'waiting'])).toBe('waiting');
  unlock();
  expect(await Promise.all(writes)).toMatchObject([{ ok: true }, { response_code: 0 }]);
});

test('a write that never gets the lock is a 503, which is logged and leaves nothing behind', async () => {
  const database = await newSqlite();
  const { bank, ann, logs, expectUnanswered } = await start(database, { limits: { databaseTimeoutMs: 100 } });
  const id = await bank.create();
  const unlock = lock(database);
  expect(await ann.answer(id, 'STOP')).toMatchObject({ http: 503, error: 'unavailable' });
  expect(await bank.generate(requestWith())).toMatchObject({ http: 503, error_code: 2699 });
  expect(logs).toContainEqual({ level: 'error', event: 'database-unavailable', error: 'database is locked' });
  unlock();
  await expectUnanswered(id);
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
});

test('a full disk is an outage, and what was stored stays', async () => {
  const store = await openDatabase((await newSqlite()).location, () => {});
  onTestFinished(() => store.db.destroy());
  await sql`pragma max_page_count = 1`.execute(store.db);
  const fill = sql`insert into stepup_tallies (user_key, method, failures, pending, pending_until, locked_until)
    values (hex(randomblob(100000)), '', 0, 0, 0, 0) returning failures`;
  await expect(fill.execute(store.db)).rejects.toMatchObject({
    code: 'unavailable',
    operatorMessage: 'database or disk is full',
  });
  expect(await store.db.selectFrom('stepup_migrations').selectAll().execute()).not.toEqual([]);
});

test.each([false, true])(
  'after close() the file alone is a whole backup (another instance runs: %s)',
  async (isShared) => {
    const database = await newSqlite();
    const { verifier, url, bank } = await start(database);
    if (isShared) await start(database);
    const ids = await times(5, () => bank.create());
    await verifier.close();
    expect(await health(url)).toBe(503);
    if (!isShared) expect(readdirSync(dirname(database.location))).toEqual(['stepup.sqlite']);
    const location = `${database.location}.copy`;
    copyFileSync(database.location, location);
    const restored = await start({ location });
    for (const id of ids) await restored.expectUnanswered(id);
  },
);

test.skipIf(process.platform === 'win32')(
  'a read-only file is refused at the start, and left alone',
  async () => {
    const database = await newSqlite();
    await (await start(database)).verifier.close();
    chmodSync(database.location, 0o444);
    // Root may write any file, but no one may write a file that SQLite's own header marks as read-only.
    if (process.getuid() === 0)
      writeFileSync(database.location, readFileSync(database.location).fill(3, 18, 19));
    const before = readFileSync(database.location);
    await expect(createVerifier(optionsWith({ database: database.location }))).rejects.toMatchObject({
      code: 'database-unavailable',
      message: expect.stringMatching(/stepup\.sqlite: .*(readonly|permission denied)/),
    });
    expect(readFileSync(database.location).equals(before)).toBe(true);
  },
);
