import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { releasedPostgres } from '../released/restore.js';
import { expectAllThere, openReleased } from '../released/stored.js';
import { eventually, times } from '../support/start.js';

test("a long migration is cut neither by the query deadline nor by the URL's, and other instances wait for it", async () => {
  const database = await releasedPostgres();
  await database.query(`
    create function slow() returns trigger language plpgsql as 'begin perform pg_sleep(3); return new; end';
    create trigger slow before insert on stepup_migrations for each row when (new.version = 2) execute function slow()`);
  const location = `${database.location}&statement_timeout=1500`;
  const pair = await times(2, () =>
    openReleased({ ...database, location }, { limits: { databaseTimeoutMs: 1500 } }),
  );
  for (const instance of pair) await expectAllThere(instance);
});

test('a migration that waits behind a backup lets other queries pass, and goes on afterwards', async () => {
  const database = await releasedPostgres();
  const backup = new pg.Client(database.location);
  await backup.connect();
  onTestFinished(() => backup.end());
  await backup.query('begin; lock table stepup_notifications in access share mode');
  const opening = openReleased(database, { log() {} });
  await eventually(async () =>
    expect(await database.query('select pid from pg_locks where not granted')).not.toEqual([]),
  );
  expect(await database.query('select id from stepup_notifications')).not.toEqual([]);
  expect(await Promise.race([opening, sleep(100, 'waiting')])).toBe('waiting');
  await backup.query('commit');
  await expectAllThere(await opening);
});
