import { randomUUID } from 'node:crypto';
import { accessSync, constants, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import pg from 'pg';
import { inject, onTestFinished } from 'vitest';

/**
 * Prefers Linux's memory file system, where SQLite's fsync does not wait for a disk. A file there still outlives a
 * killed process. A container often has only 64 MB of it, which is too little.
 */
function chooseSqliteFolder() {
  try {
    accessSync('/dev/shm', constants.W_OK);
    const { bavail, bsize } = statfsSync('/dev/shm');
    return bavail * bsize >= 2 ** 30 ? '/dev/shm' : tmpdir();
  } catch {
    return tmpdir();
  }
}

const sqliteFolder = chooseSqliteFolder();

// Each gives the running test an empty database of its own, and a way to look inside it.

export async function newSqlite() {
  const folder = mkdtempSync(join(sqliteFolder, 'stepup-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const location = join(folder, 'data', 'stepup.sqlite');
  return {
    location,
    async query(text) {
      const db = new DatabaseSync(location, { timeout: 5000 });
      try {
        return db
          .prepare(text)
          .all()
          .map((row) => ({ ...row }));
      } finally {
        db.close();
      }
    },
  };
}

export async function newPostgres() {
  const { DATABASE_URL } = process.env;
  if (!DATABASE_URL) throw new Error('Set DATABASE_URL, or run this under scripts/with-postgres.sh.');
  const schema = `test_${randomUUID().replaceAll('-', '')}`;
  const client = new pg.Client(DATABASE_URL);
  await client.connect();
  await client.query(`create schema ${schema}; set search_path = ${schema}`);
  onTestFinished(async () => {
    await client.query(`drop schema ${schema} cascade`);
    await client.end();
  });
  const url = new URL(DATABASE_URL);
  url.searchParams.set('options', `-c search_path=${schema}`);
  url.searchParams.set('application_name', schema);
  return { location: url.href, schema, query: async (text) => (await client.query(text)).rows };
}

/** vitest.config.ts runs each `.suite.ts` file in two projects, and gives each project its kind of database. */
export function isPostgres() {
  const kind = inject('database');
  if (!kind) throw new Error('This vitest project provides no `database`.');
  return kind === 'postgres';
}

export const newDatabase = () => (isPostgres() ? newPostgres() : newSqlite());

export async function dump(database) {
  const tables = ['notifications', 'tickets', 'credentials', 'tallies'];
  const rows = [];
  for (const table of tables) rows.push(await database.query(`select * from stepup_${table}`));
  return JSON.stringify(rows);
}
