import { expect, test, vi } from 'vitest';
import { newPostgres } from '../support/databases.js';
import { spyOnQueries } from '../support/queries.js';
import { eventually, start } from '../support/start.js';

test('a change that commits after later ones still wakes its watcher, with no sweep', async () => {
  const database = await newPostgres();
  const { bank, ann } = await start(database);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  const queries = spyOnQueries();
  await bank.create();
  const { version } = await ann.call('GET', '/notifications');
  const wait = ann.call('GET', `/changes?since=${version}&waitMs=25000`);
  await eventually(() =>
    expect(queries.done.filter(({ sql }) => sql.includes('"changes"')).length).toBeGreaterThan(1),
  );
  await database.query(
    `begin; update stepup_notifications set status = 'CANCELLED', change_mark = txid_current()`,
  );
  const later = await bank.create({ user_id: 'bob' });
  await eventually(() =>
    expect(queries.done.flatMap(({ rows }) => rows)).toContainEqual(
      expect.objectContaining({ id: later, position: expect.any(String) }),
    ),
  );
  await database.query('commit');
  expect(await wait).toMatchObject({ changed: true });
  clock.mockRestore();
});
