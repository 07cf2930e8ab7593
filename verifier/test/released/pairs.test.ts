// Each release's own code against today's, in both directions.
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createManualClock } from 'stepup-engine/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { newSqlite } from '../support/databases.js';
import { eventually } from '../support/start.js';
import { runApp } from './app.js';
import { enrolAll, signer } from './authenticators.js';
import {
  approval,
  hostOptions,
  origin,
  otherNumber,
  paymentWith,
  readData,
  vendorOptions,
  withNumber,
} from './host.js';
import { loadRelease, releases } from './load-release.js';
import { createPhone, useCamera, useVendor } from './phone.js';
import { serve, shortSelfie } from './serve.js';

const levels = [0, 1, 2, 3, 4];
const submitted = { status: 'submitted' };
const unanswered = { status: 'ACTIVE' };
const bothWays = (release) => [
  [release, 'today'],
  ['today', release],
];

const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const strict = {
  requireSignature: true,
  receipts: { signingKeys: [privateKey.export({ format: 'pem', type: 'pkcs8' })] },
};

/** Ann's app, with all that she needs enrolled at the verifier. `steps` lists the routes of her taps. */
async function connect(app, verifier, verifierOptions = {}, phoneOptions = {}) {
  const server = await serve(verifier, verifierOptions);
  const steps = [];
  function fetch(url, init) {
    steps.push(new URL(url).pathname.split('/').at(-1));
    return server.fetch(url, init);
  }
  const phone = createPhone(await loadRelease(app), fetch, phoneOptions);
  onTestFinished(phone.stepUp.dispose);
  await enrolAll(phone.client);
  return { ...server, ...phone, steps };
}

async function connectBank(release, { fetch }) {
  const { createEnterpriseClient } = await loadRelease(release);
  return createEnterpriseClient({ url: origin, headers: { 'x-enterprise': 'bank' }, fetch });
}

/** Resolves once a watching engine has listed a request that was made after its first list. */
async function expectWatchToFind({ stepUp, create }, letTimePass = () => {}) {
  stepUp.watch();
  await eventually(() => expect(stepUp.getSnapshot().watch).toBe('live'));
  const id = await create();
  await eventually(() => {
    letTimePass();
    expect(stepUp.getSnapshot().notifications).toMatchObject([{ id }]);
  });
}

const listEndings = (seen) =>
  Object.entries(seen).flatMap(([name, { outcome, record }]) =>
    outcome ? [[name, outcome.status, outcome.reason, record.status, record.proof_type]] : [],
  );

test.each(releases.flatMap(bothWays))(
  'app %s, verifier %s: each credential, level and refusal ends as it was recorded',
  async (app, verifier) => {
    const { seen, leave } = await runApp(await loadRelease(app), (await serve(verifier)).fetch);
    await leave();
    expect(listEndings(seen)).toEqual(listEndings(readData('traffic.json').seen));
  },
);

describe.each(bothWays('7a8652c'))('app %s, verifier %s', (app, verifier) => {
  test.each(['with', 'without'])('each level is signed, %s a number, and its receipt holds', async (has) => {
    const pair = await connect(app, verifier, strict, { signer });
    const [bank, { verifyReceipt }] = [await connectBank(app, pair), await loadRelease(app)];
    const jwks = await pair.bank('/.well-known/jwks.json');
    for (const level of levels) {
      const reply = await bank.request(paymentWith(has === 'with' ? withNumber : {}));
      const id = reply.notification_uuid;
      expect(await pair.tap(id, level, { number: reply.match_number })).toMatchObject(submitted);
      expect(await bank.waitFor(id)).toMatchObject({ action_response: `L${level}`, is_ds_verified: true });
      expect(await verifyReceipt((await bank.receipt(id)).receipt, jwks)).toMatchObject({
        ok: true,
        isDeviceSigned: true,
        answer: { authlevel: level, number_matched: has === 'with' },
      });
    }
  });

  test('at each level a wrong number is refused, and the right one then passes', async () => {
    const { createWithNumber, tap } = await connect(app, verifier, strict, { signer });
    for (const level of levels) {
      const { id, number } = await createWithNumber();
      const wrong = { number: otherNumber(number) };
      expect(await tap(id, level, wrong)).toMatchObject({ status: 'failed', detail: 'wrong-number' });
      expect(await tap(id, level, { number })).toMatchObject(submitted);
    }
  });

  test('an answer whose reply is lost is sent again, and is submitted', async () => {
    const server = await connect(app, verifier, strict);
    const fetch = vi.fn(server.fetch);
    const phone = createPhone(await loadRelease(app), fetch, { signer });
    const { id, number } = await server.createWithNumber();
    await phone.stepUp.getNotifications();
    fetch.mockImplementationOnce(async (url, init) => {
      await server.fetch(url, init);
      throw new TypeError('The connection was reset.');
    });
    expect(await phone.stepUp.updateNotification(id, 'L2', { number })).toMatchObject(submitted);
    expect(fetch.mock.calls.filter(([url]) => url.endsWith('/answer'))).toHaveLength(2);
  });

  test('a guided selfie passes, signed and with a number', async () => {
    const pair = await connect(app, verifier, { ...strict, ...shortSelfie }, { signer, selfie: useCamera });
    const { id, number } = await pair.createWithNumber();
    expect(await pair.tap(id, 4, { number })).toMatchObject(submitted);
    expect(pair.steps).toContain('selfie-finish');
  });

  test("a vendor's session enrols a face and passes, signed and with a number", async () => {
    const pair = await connect(
      app,
      verifier,
      { ...strict, ...vendorOptions() },
      { signer, selfie: useVendor },
    );
    expect(await pair.selfie.enrol({ approval })).toMatchObject({ ok: true });
    const { id, number } = await pair.createWithNumber();
    expect(await pair.tap(id, 4, { number })).toMatchObject(submitted);
  });

  test('a watch hears of a new request through a long poll', async () => {
    // Its clock stands still, so that no pause ends and only the long poll can bring the news.
    const pair = await connect(app, verifier, {}, { clock: createManualClock() });
    await expectWatchToFind(pair);
    expect(pair.steps).toContain('changes');
  });

  test('a report ends a request', async () => {
    const { client, create, status } = await connect(app, verifier);
    const notificationId = await create();
    expect(await client.report({ notificationId })).toMatchObject({ ok: true });
    expect(await status(notificationId)).toMatchObject({ status: 'CANCELLED', cancel_reason: 'reported' });
  });
});

describe("the app of 97be511 fails closed at today's verifier", () => {
  test("with requireSignature, except at level 3, where the device's key signs", async () => {
    const { create, tap, status } = await connect('97be511', 'today', strict);
    for (const level of [0, 1, 2, 4]) {
      const id = await create();
      expect(await tap(id, level)).toMatchObject({ status: 'failed', reason: 'unsupported' });
      expect(await status(id)).toMatchObject(unanswered);
    }
    expect(await tap(await create(), 3)).toMatchObject(submitted);
  });

  test('on a button with a number', async () => {
    const { createWithNumber, tap, status } = await connect('97be511', 'today');
    const { id, number } = await createWithNumber();
    for (const level of levels)
      expect(await tap(id, level, { number })).toMatchObject({ status: 'failed', reason: 'not-verified' });
    expect(await status(id)).toMatchObject(unanswered);
  });

  test("where level 4 is a vendor's session", async () => {
    const { create, tap } = await connect('97be511', 'today', vendorOptions());
    expect(await tap(await create(), 4)).toMatchObject({ status: 'failed', reason: 'unsupported' });
  });
});

describe("today's app and bank at the verifier of 97be511", () => {
  test("a signer's signature is ignored", async () => {
    const { create, tap, status } = await connect('today', '97be511', {}, { signer });
    for (const level of levels) {
      const id = await create();
      expect(await tap(id, level)).toMatchObject(submitted);
      expect(await status(id)).toMatchObject({ is_ds_verified: level === 3 });
    }
  });

  test('the camera takes a timed selfie', async () => {
    const selfie = { ...hostOptions().selfie, movements: 2 };
    const { create, tap, steps } = await connect('today', '97be511', { selfie }, { selfie: useCamera });
    expect(await tap(await create(), 4)).toMatchObject(submitted);
    expect(steps).toContain('selfie-proof');
  });

  test("a vendor's session and a report fail", async () => {
    const { client, create, tap, status } = await connect('today', '97be511', {}, { selfie: useVendor });
    const notificationId = await create();
    expect(await tap(notificationId, 4)).toMatchObject({ status: 'failed' });
    await expect(client.report({ notificationId })).rejects.toMatchObject({ name: 'StepUpError' });
    expect(await status(notificationId)).toMatchObject(unanswered);
  });

  test('a watch polls', async () => {
    const clock = createManualClock();
    const pair = await connect('today', '97be511', {}, { clock });
    await expectWatchToFind(pair, () => clock.advance(500));
    expect(pair.steps).not.toContain('changes');
  });

  test("the verifier ignores a number, so the bank's client sends no request with one", async () => {
    const pair = await connect('today', '97be511');
    const bank = await connectBank('today', pair);
    await expect(bank.request(paymentWith(withNumber))).rejects.toMatchObject({ code: 'unsupported' });
    expect((await pair.stepUp.getNotifications()).notifications).toEqual([]);

    const { id, number } = await pair.createWithNumber();
    expect(number).toBeUndefined();
    expect(await pair.tap(id, 0)).toMatchObject(submitted);
  });
});

test('the versions can be told apart as docs/compatibility.md says', async () => {
  const columns = [];
  for (const release of [...releases, 'today']) {
    const { location, query } = await newSqlite();
    const { bank, stepUp } = await connect(release, release, { database: location });
    const [{ version }] = await query('select max(version) as version from stepup_migrations');
    const signs = ['watch' in stepUp, 'capabilities' in (await bank('/capabilities'))];
    columns.push([...signs.map((isThere) => (isThere ? 'yes' : 'no')), version]);
  }
  const page = readFileSync(new URL('../../../docs/compatibility.md', import.meta.url), 'utf8');
  for (const [row, label] of ['`stepUp.watch`', '`GET /capabilities`', 'stepup_migrations`'].entries())
    expect(page).toContain(`${label} | ${columns.map((column) => column[row]).join(' | ')} |`);
});
