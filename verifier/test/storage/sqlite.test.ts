import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newSqlite } from '../support/databases.js';
import { start, times } from '../support/start.js';

test.skipIf(process.platform === 'win32')(
  'a new SQLite file and its log are private to their owner',
  async () => {
    const database = await newSqlite();
    await start(database);
    for (const suffix of ['', '-wal']) expect(statSync(database.location + suffix).mode & 0o777).toBe(0o600);
  },
);

/** Calls in one tick, so that their writes share a commit. */
const answerTogether = ({ verifier, ann }, answers) =>
  times(answers.length, async (index) => {
    const [id, action] = answers[index];
    const body = JSON.stringify({ action, idempotencyKey: id });
    const init = { method: 'POST', headers: { ...ann.headers, 'content-type': 'application/json' }, body };
    return (await verifier.fetch(new Request(`http://localhost/device/notifications/${id}/answer`, init)))
      .status;
  });

test('a write that fails takes no other write of its commit with it', async () => {
  const database = await newSqlite();
  const rig = await start(database);
  const [a, b, c] = await times(3, () => rig.bank.create());
  await database.query('create unique index obstacle on stepup_notifications (action_key)');
  expect(
    await answerTogether(rig, [
      [a, 'STOP'],
      [b, 'STOP'],
      [c, 'ASK'],
    ]),
  ).toEqual([200, 500, 200]);
  expect(await database.query(`select id from stepup_notifications where status = 'ACTIVE'`)).toEqual([
    { id: b },
  ]);
});

test('when a whole commit is lost, none of its writes is acknowledged', async () => {
  const database = await newSqlite();
  const rig = await start(database);
  const [a, b, c] = await times(3, () => rig.bank.create());
  await database.query(`create trigger obstacle before update on stepup_notifications when new.action_key = 'ASK'
    begin select raise(rollback, 'disk full'); end`);
  expect(
    await answerTogether(rig, [
      [a, 'STOP'],
      [b, 'ASK'],
      [c, 'STOP'],
    ]),
  ).toEqual([500, 500, 500]);
  for (const id of [a, c]) await rig.expectUnanswered(id);
  expect(await answerTogether(rig, [[a, 'STOP']])).toEqual([200]);
});
