import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { newPostgres, newSqlite } from '../support/databases.js';
import { advance } from '../support/start.js';
import { dataFile, readData } from './host.js';

// Each gives the running test a database as the release left it, and sets the clock back to that moment.

function withFacts(database, name) {
  const facts = readData(name);
  advance(facts.closedAt - Date.now());
  return { ...database, facts };
}

export async function releasedSqlite() {
  const database = await newSqlite();
  mkdirSync(dirname(database.location), { recursive: true });
  for (const end of ['', '-wal'])
    writeFileSync(database.location + end, gunzipSync(readFileSync(dataFile(`stepup.sqlite${end}.gz`))));
  return withFacts(database, 'sqlite.json');
}

export async function releasedPostgres() {
  const database = await newPostgres();
  await database.query(readFileSync(dataFile('postgres.sql'), 'utf8'));
  return withFacts(database, 'postgres.json');
}
