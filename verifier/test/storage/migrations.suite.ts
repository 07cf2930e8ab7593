import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { bundled } from '../../../test/support/bundle.js';
import { migrations } from '../../src/storage/migrations/index.js';
import { restoreRelease } from '../released/restore.js';
import { expectAllThere, openReleased } from '../released/stored.js';
import { isPostgres } from '../support/databases.js';

/** Lists every column and index of the database. */
const schemaQuery = isPostgres()
  ? `select relname, attname from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = current_schema()::regnamespace order by 1, 2`
  : 'select name, sql from sqlite_master order by name';

test('a migration that is killed midway changes nothing, and the next start finishes it', async () => {
  const database = await restoreRelease();
  const snapshot = async ({ query }) => [
    await query(schemaQuery),
    await query('select * from stepup_migrations'),
    await query('select * from stepup_notifications order by seq'),
  ];
  // Of a second copy, since a look at a SQLite file would fold in the log that the release left.
  const before = await snapshot(await restoreRelease());

  for (const version of new Set([2, migrations.length])) {
    const child = fork(bundled(new URL('../support/dying-migration.ts', import.meta.url)), [
      database.location,
      version,
    ]);
    onTestFinished(() => child.kill('SIGKILL'));
    expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
    expect(await snapshot(database)).toEqual(before);
  }

  await expectAllThere(await openReleased(database));
  expect(await database.query('select version from stepup_migrations')).toHaveLength(migrations.length);
  expect(await database.query(schemaQuery)).not.toEqual(before[0]);
});
