// What holds during an upgrade, while a release's instance and today's share a database.
import { expect, test, vi } from 'vitest';
import { newDatabase } from '../support/databases.js';
import { enrolAll, signer } from './authenticators.js';
import { otherNumber } from './host.js';
import { loadRelease, releases } from './load-release.js';
import { createPhone, useCamera } from './phone.js';
import { serve, shortSelfie } from './serve.js';

/** A load balancer that gives each POST to the other instance, beginning with `first`. */
function alternate(instances, first) {
  let turn = first;
  return (url, init) => instances[(init.method === 'POST' ? turn++ : turn) % 2].fetch(url, init);
}

/** Starts the release, and then today's verifier, which migrates under it. */
async function upgrade(release, { both = {}, onlyToday = {} } = {}) {
  const { location: database, query } = await newDatabase();
  const readSchemaVersion = async () => (await query('select version from stepup_migrations')).length;
  const old = await serve(release, { database, ...both });
  await enrolAll(createPhone(await loadRelease(release), old.fetch).client);
  const before = await readSchemaVersion();
  const today = await serve('today', { database, ...both, ...onlyToday });
  return { old, today, database, query, hasMigrated: (await readSchemaVersion()) > before };
}

test.each(releases)(
  "a tap passes at each level while %s and today's instance take turns",
  async (release) => {
    const isSigned = release !== '97be511';
    const { old, today } = await upgrade(release, { both: isSigned ? { requireSignature: true } : {} });
    for (const [first, app] of [release, 'today'].flatMap((app) => [0, 1].map((first) => [first, app]))) {
      for (const level of [0, 1, 2, 3, 4]) {
        const bank = first ? old : today;
        const { id, number } = isSigned ? await bank.createWithNumber() : { id: await bank.create() };
        const phone = createPhone(await loadRelease(app), alternate([old, today], first), { signer });
        expect(await phone.tap(id, level, { number }), `${app}, level ${level}`).toMatchObject({
          status: 'submitted',
        });
        for (const { status } of [old, today])
          expect(await status(id)).toMatchObject({ action_response: `L${level}` });
      }
    }
  },
);

test.each([
  ['97be511', 'failed'],
  ['7a8652c', 'submitted'],
])("a guided selfie that goes to today's instance and to %s in turn ends as %s", async (release, status) => {
  const { old, today } = await upgrade(release, release === '97be511' ? {} : { both: shortSelfie });
  const network = alternate([today, old], 0);
  const phone = createPhone(await loadRelease('today'), network, { signer, selfie: useCamera });
  const { id, number } = await today.createWithNumber();
  expect(await phone.tap(id, 4, { number })).toMatchObject({ status });
});

test.each(releases)('%s starts again only if no migration has run', async (release) => {
  const { database, hasMigrated } = await upgrade(release);
  const ending = await serve(release, { database }).then(
    () => 'started',
    ({ code }) => code,
  );
  expect(ending).toBe(hasMigrated ? 'database-too-new' : 'started');
});

test('an instance of 7a8652c takes an answer that it refused, sent again with the right number', async () => {
  const { old, today } = await upgrade('7a8652c', { both: { requireSignature: true } });
  const { id, number } = await today.createWithNumber();
  const fetch = vi.fn(old.fetch);
  await createPhone(await loadRelease('7a8652c'), fetch, { signer }).tap(id, 0, {
    number: otherNumber(number),
  });
  expect(await today.status(id)).toMatchObject({ status: 'ACTIVE' });

  const [, { body }] = fetch.mock.calls.find(([url]) => url.endsWith('/answer'));
  await old.user('ann')(`/device/notifications/${id}/answer`, { ...JSON.parse(body), number });
  expect(await today.status(id)).toMatchObject({ status: 'UPDATED' });
});

test('an instance of schema 1 records an unsigned answer, but none to a request with a number', async () => {
  const { old, today, query } = await upgrade('97be511', { onlyToday: { requireSignature: true } });
  const [plain, { id: numbered, number }] = [await today.create(), await today.createWithNumber()];
  const answer = (instance, id) =>
    instance.user('ann')(`/device/notifications/${id}/answer`, {
      action: 'L0',
      idempotencyKey: id,
      number,
    });

  expect(await answer(today, plain)).toMatchObject({ detail: 'signature-required' });
  await answer(old, plain);
  expect(await today.status(plain)).toMatchObject({ status: 'UPDATED', is_ds_verified: false });
  expect(await query('select id from stepup_notifications where evidence is not null')).toEqual([]);
  expect(await answer(old, numbered)).not.toMatchObject({ ok: true });
  expect(await today.status(numbered)).toMatchObject({ status: 'ACTIVE' });
});
