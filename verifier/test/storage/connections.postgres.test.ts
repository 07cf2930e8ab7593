import { expect, test } from 'vitest';
import { newPostgres } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { eventually, start, times } from '../support/start.js';

test('the verifier outlives the loss of its connections', async () => {
  const database = await newPostgres();
  const { bank, ann, logs } = await start(database);
  const [id] = await times(5, () => bank.create());
  await database.query(
    `select pg_terminate_backend(pid) from pg_stat_activity where application_name = '${database.schema}'`,
  );
  await eventually(() =>
    expect(logs).toContainEqual(expect.objectContaining({ event: 'database-disconnected' })),
  );
  await eventually(async () =>
    expect(await bank.generate(requestWith())).toMatchObject({ response_code: 0 }),
  );
  await eventually(async () =>
    expect(await ann.answer(id, 'STOP', undefined, 'key')).toMatchObject({ ok: true }),
  );
});
