import { createStepUp } from 'stepup-engine';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { waiting } from '../requests/support.js';
import { enterpriseAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { spyOnQueries } from '../support/queries.js';
import { advance, eventually, start, times } from '../support/start.js';

const versionOf = async (user, query = '') => (await user.call('GET', `/notifications${query}`)).version;
const changes = (user, since, waitMs = 25_000) =>
  user.call('GET', `/changes?since=${since}&waitMs=${waitMs}`);
const isInboxRead = ({ sql }) => sql.includes('"sets"');

/** Without the sweep that would find any change within five seconds, so that a missed one stays missed. */
function holdSweeps() {
  const spy = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test('a version is of the whole pending set, on any page and under any filter', async () => {
  const { bank, ann } = await start(await newDatabase());
  const empty = await versionOf(ann);
  // With the clock stopped, two requests differ in nothing but their ids.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now());
  onTestFinished(() => clock.mockRestore());
  const [first] = [await bank.create(), await bank.create()];
  const version = await versionOf(ann);
  await bank.create({ user_id: 'bob' });
  for (const query of ['', '?recordCount=1', '?startIndex=2', '?enterpriseId=shop'])
    expect(await versionOf(ann, query)).toBe(version);
  expect(await changes(ann, version, 0)).toEqual({ http: 200, ok: true, changed: false });
  for (const since of [empty, 'nonsense', ''])
    expect(await changes(ann, since)).toMatchObject({ changed: true });
  await bank.cancel(first);
  await bank.create();
  expect(await changes(ann, version, 0)).toMatchObject({ changed: true });
  expect(await changes(ann, version, -1)).toMatchObject({ http: 400 });
});

test('each kind of change on one instance wakes those who wait on another', async () => {
  const database = await newDatabase();
  const [here, there] = await times(2, () => start(database));
  holdSweeps();
  const bobs = changes(here.bob, await versionOf(here.bob));
  const ends = {
    UPDATED: (id) => there.ann.answer(id, 'STOP'),
    CANCELLED: (id) => there.bank.cancel(id),
    reported: (id) => there.ann.post(id, 'report', {}),
    EXPIRED: () => advance(3_600_000),
  };
  for (const [status, end] of Object.entries(ends)) {
    const arrival = changes(here.ann, await versionOf(here.ann));
    await waiting(here.verifier, 2);
    const id = await there.bank.create();
    expect(await arrival).toMatchObject({ changed: true });

    const waits = [
      changes(here.ann, await versionOf(there.ann)),
      here.bank.call('GET', `/getRVNStatus.htm/${id}?waitMs=25000`),
    ];
    await waiting(here.verifier, 3);
    await end(id);
    await waiting(here.verifier, 1);
    expect(await Promise.all(waits)).toMatchObject([
      { changed: true },
      status === 'reported' ? { cancel_reason: status } : { status },
    ]);
  }
  await here.verifier.close();
  expect(await bobs).toMatchObject({ changed: false });
});

test('a change that leaves no mark, as a released instance makes, is found by the sweep', async () => {
  const database = await newDatabase();
  const { verifier, bank, ann } = await start(database);
  const clock = holdSweeps();
  await bank.create();
  const wait = changes(ann, await versionOf(ann));
  await waiting(verifier, 1);
  await database.query(`update stepup_notifications set status = 'CANCELLED' returning id`);
  clock.mockReturnValue(performance.now() + 5000);
  expect(await wait).toMatchObject({ changed: true });
});

test('in an outage a new wait fails, and an old one hears afterwards of what it missed', async () => {
  const database = await newDatabase();
  const [here, there] = await times(2, () => start(database));
  holdSweeps();
  const queries = spyOnQueries();
  const version = await versionOf(here.ann);
  const wait = changes(here.ann, version);
  await eventually(() => expect(queries.done.some(isInboxRead)).toBe(true));
  queries.breaks = (sql) => /"sets"|"changes"/.test(sql);
  await eventually(() => expect(here.logs.map(({ event }) => event)).toContain('changes-unread'));
  await there.bank.create();
  expect(await changes(here.ann, version)).not.toHaveProperty('changed');
  queries.breaks = () => false;
  expect(await wait).toMatchObject({ changed: true });
});

test('idle watchers cost no query when they ask again', async () => {
  const { bank, ann, bob } = await start(await newDatabase());
  holdSweeps();
  await bank.create();
  const queries = spyOnQueries();
  const versions = await Promise.all([ann, bob].map((user) => versionOf(user)));
  const round = () => times(10, (index) => changes([ann, bob][index % 2], versions[index % 2], 30));
  const polls = () => queries.done.filter(({ sql }) => sql.includes('"changes"')).length;
  await round();
  await eventually(() => expect(polls()).toBeGreaterThan(1));
  queries.done.length = 0;
  for (let count = 0; count < 3; count++)
    expect(await round()).toMatchObject(Array(10).fill({ changed: false }));
  expect(queries.done.filter(({ sql }) => /"user_key" (=|in)/.test(sql))).toEqual([]);
});

test('a user has only so many waits, and a dropped client gives its place back', async () => {
  const { url, verifier, bank, ann, bob } = await start(await newDatabase(), {
    limits: { concurrentWaits: 2 },
  });
  const [id, version] = [await bank.create(), await versionOf(ann)];
  const controller = new AbortController();
  const open = (path, { headers }) =>
    fetch(url + path, { headers, signal: controller.signal }).catch(() => {});
  times(2, () => open(`/device/changes?since=${version}&waitMs=25000`, ann));
  open(`/getRVNStatus.htm/${id}?waitMs=25000`, bank);
  await waiting(verifier, 3);
  expect(await changes(ann, version)).toMatchObject({ http: 429, error: 'rate-limited' });
  expect(await changes(bob, version)).toMatchObject({ changed: true });
  controller.abort();
  await vi.waitFor(async () => expect((await verifier.metrics()).waiting).toBe(0), 15_000);
  expect(await changes(ann, version, 1)).toMatchObject({ changed: false });
});

/** An instance whose two places are taken: one by an inbox, and one by a status. */
async function startFull() {
  const rig = await start(await newDatabase(), { limits: { totalWaits: 2 } });
  const id = await rig.bank.create({ user_id: 'bob' });
  const waits = [
    changes(rig.bob, await versionOf(rig.bob)),
    rig.bank.call('GET', `/getRVNStatus.htm/${id}?waitMs=25000`),
  ];
  await waiting(rig.verifier, 2);
  const refusals = () => rig.logs.filter(({ event }) => event === 'rate-limited').length;
  const free = () => Promise.all([rig.bank.cancel(id), ...waits]);
  return { ...rig, refusals, free };
}

test('an instance holds only so many waits of both kinds, and each that ends frees a place', async () => {
  const { verifier, bank, ann, free } = await startFull();
  const [id, version] = [await bank.create(), await versionOf(ann)];
  expect(await changes(ann, version)).toMatchObject({ http: 429, error: 'rate-limited' });
  expect(await changes(ann, version, 0)).toMatchObject({ changed: false });
  expect(await bank.call('GET', `/getRVNStatus.htm/${id}?waitMs=25000`)).toMatchObject({
    status: 'ACTIVE',
  });
  expect(await verifier.metrics()).toMatchObject({ waiting: 2 });
  await free();
  expect(await changes(ann, version, 1)).toMatchObject({ changed: false });
  expect(await verifier.metrics()).toMatchObject({ waiting: 0 });
});

test("past that limit an app polls and stays live, and the bank's client polls too", async () => {
  const { url, bank, ann, refusals, free } = await startFull();
  const stepUp = createStepUp({ server: ann.server });
  const statuses = new Set();
  stepUp.subscribe((snapshot) => statuses.add(snapshot.watch));
  onTestFinished(stepUp.watch());
  await eventually(() => expect(refusals()).toBeGreaterThan(0));
  const id = await bank.create();
  await eventually(() => expect(stepUp.getSnapshot().notifications).toMatchObject([{ id }]));
  expect([...statuses]).toEqual(['connecting', 'live']);

  const asked = vi.fn(fetch);
  const client = createEnterpriseClient({ url, headers: bank.headers, fetch: asked, retryDelaysMs: [] });
  const ending = client.waitFor(id);
  await eventually(() => expect(asked.mock.calls.length).toBeGreaterThan(2));
  await ann.answer(id, 'STOP');
  expect(await ending).toMatchObject({ action_response: 'STOP' });
  await free();
});

test('an enterprise waits only for its own request, and close() gives it the present status', async () => {
  const { url, verifier, bank } = await start(await newDatabase());
  const path = `/getRVNStatus.htm/${await bank.create()}?waitMs=`;
  expect(await enterpriseAt(url, 'shop').call('GET', `${path}25000`)).toMatchObject({ error_code: 3558 });
  expect(await bank.call('GET', `${path}soon`)).toMatchObject({ http: 400 });
  const wait = bank.call('GET', `${path}25000`);
  await waiting(verifier, 1);
  await verifier.close();
  expect(await wait).toMatchObject({ status: 'ACTIVE' });
});
