import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { isPostgres, newPostgres, newSqlite } from '../support/databases.js';
import { advance } from '../support/start.js';
import { dataFile, readData } from './host.js';

// Each gives the running test a database as the release left it, and sets the clock back to that moment.

function withFacts(database, facts) {
  advance(facts.closedAt - Date.now());
  return { ...database, facts };
}

export async function releasedSqlite(release = '97be511') {
  const database = await newSqlite();
  mkdirSync(dirname(database.location), { recursive: true });
  for (const end of ['', '-wal']) {
    const packed = readFileSync(dataFile(`stepup.sqlite${end}.gz`, release));
    writeFileSync(database.location + end, gunzipSync(packed));
  }
  return withFacts(database, readData('sqlite.json', release));
}

export async function releasedPostgres(release = '97be511') {
  const database = await newPostgres();
  await database.query(readFileSync(dataFile('postgres.sql', release), 'utf8'));
  return withFacts(database, readData('postgres.json', release));
}

/** Restores into the kind of database that the running project tests. */
export const restoreRelease = (release?) => (isPostgres() ? releasedPostgres : releasedSqlite)(release);
