import { execFileSync } from 'node:child_process';
import { dirname } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { reaches } from '../requests/support.js';
import { frameOf, selfieOptions } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { approval } from '../support/host.js';
import { quickTicks } from '../support/housekeeping.js';
import { spyOnQueries } from '../support/queries.js';
import { advance, eventually, start, times } from '../support/start.js';

const printFiles = `for (const name of fs.readdirSync('.')) process.stdout.write(fs.readFileSync(name))`;

/** Every byte of the database's files. Another process reads them, since closing a file drops this one's locks on it. */
const readFiles = ({ location }) =>
  execFileSync(process.execPath, ['-e', printFiles], {
    cwd: dirname(location),
    maxBuffer: 1e8,
    encoding: 'latin1',
  });

const payment = (user_id) => ({
  user_id,
  msg: [{ lng: 'English', subject: 'Payment', message: `Send 840.00 to the landlord of ${user_id}?` }],
});

/** Another program opens the file. With `isReading`, it stays in a read until the returned function is called. */
function openBeside({ location }, isReading) {
  const other = new DatabaseSync(location);
  onTestFinished(() => other.close());
  other.exec(`${isReading ? 'begin;' : ''} select count(*) from stepup_notifications`);
  return () => other.exec('commit');
}

test('once eraseUser resolves, no file holds the text or the id, while other connections are open', async () => {
  const database = await newSqlite();
  const [here, there] = [await start(database), await start(database)];
  const [, bobs] = await times(2, (index) => there.bank.create(payment(['annabel', 'bob'][index])));
  openBeside(database, false);
  expect(readFiles(database)).toContain('landlord of annabel');
  await here.verifier.eraseUser('annabel');
  expect(readFiles(database).includes('annabel')).toBe(false);
  expect(await there.bob.answer(bobs, 'STOP')).toMatchObject({ ok: true });
});

test('nor does the unused part of a page, where SQLite leaves copies of the rows that it moves', async () => {
  const database = await newSqlite();
  const { verifier } = await start(database);
  const other = new DatabaseSync(database.location, { timeout: 5000 });
  onTestFinished(() => other.close());
  // Rows grow when they are answered, which splits their pages.
  other.exec(`pragma secure_delete = on; begin;
    with recursive counted(n) as (select 1 union all select n + 1 from counted where n < 600)
    insert into stepup_notifications (id, enterprise_key, user_key, status, delivery_status, created_at, updated_at,
      expires_at, request, search_text)
    select n, 'bank', 'person-' || (n * n % 23) || '.', 'UPDATED', 'NONE', n, n, n, hex(zeroblob(n * 37 % 300)),
      'landlord of person-' || (n * n % 23) || '.' from counted;
    update stepup_notifications set answer = hex(zeroblob(seq * 53 % 400)); commit`);
  for (const user of ['person-1.', 'person-2.', 'person-3.', 'person-4.']) {
    await verifier.eraseUser(user);
    expect(readFiles(database).includes(user), user).toBe(false);
  }
  expect(readFiles(database).includes('landlord of person-6.')).toBe(true);
});

test('while another program stays in a read, eraseUser rejects and says why, and works afterwards', async () => {
  const database = await newSqlite();
  const { verifier, bank } = await start(database, { limits: { databaseTimeoutMs: 100 } });
  const id = await bank.create(payment('annabel'));
  const endRead = openBeside(database, true);
  await expect(verifier.eraseUser('annabel')).rejects.toMatchObject({
    code: 'database-unavailable',
    message: expect.stringMatching(/rows are deleted.*another connection.*again/),
  });
  expect(await bank.status(id)).toMatchObject({ error_code: 3558 });
  endRead();
  await verifier.eraseUser('annabel');
  expect(readFiles(database).includes('annabel')).toBe(false);
});

test('erasures that run together share the rewriting of the file', async () => {
  const database = await newSqlite();
  const { verifier, bank } = await start(database);
  await times(10, (index) => bank.create(payment(`person-${index}`)));
  const queries = spyOnQueries();
  await times(10, (index) => verifier.eraseUser(`person-${index}`));
  expect(readFiles(database).includes('person-')).toBe(false);
  expect(queries.done.filter(({ sql }) => sql === 'vacuum').length).toBeLessThanOrEqual(2);
});

test.each([
  ['deleted', (ann) => ann.deleteFace()],
  ['replaced', (ann) => ann.enrolFace({ frames: [frameOf('ann, older')], approval })],
])('a face that is %s leaves the write-ahead log', async (_, remove) => {
  const database = await newSqlite();
  const { ann } = await start(database, { selfie: selfieOptions });
  await ann.enrolFace({ frames: [frameOf('ann')], approval });
  const [{ data }] = await database.query('select data from stepup_credentials');
  await remove(ann);
  expect(readFiles(database).includes(JSON.parse(data).material)).toBe(false);
});

test('what retention deletes leaves the write-ahead log, as soon as no reader needs it', async () => {
  quickTicks();
  const database = await newSqlite();
  const { bank } = await start(database, { retentionDays: 1 });
  const id = await bank.create(payment('annabel'));
  await bank.cancel(id);
  const endRead = openBeside(database, true);
  advance(2 * 86_400_000);
  await reaches(bank, id, { error_code: 3558 });
  endRead();
  await eventually(() => expect(readFiles(database).includes('annabel')).toBe(false));
});
