// Has a release write its two databases. It overwrites nothing. Add to it what the next release can store.
// Each database has requests and callbacks in every status, each type of proof and credential, a lock, and unused
// proofs and challenges.
// Usage: scripts/with-postgres.sh npx tsx verifier/test/released/make/databases.ts COMMIT
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { runApp } from '../app.js';
import { enrolAll, enrolPasskey, signer } from '../authenticators.js';
import {
  approval,
  callersOn,
  dataFile,
  fetchOf,
  hostOptions,
  otherNumber,
  password,
  vendorOptions,
  webhookSecret,
} from '../host.js';
import { loadRelease } from '../load-release.js';
import { createPhone, useCamera, useVendor } from '../phone.js';

const [commit] = process.argv.slice(2);
const release = await loadRelease(commit);
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

/** A network that notes each step of a tap in `sent`, and does not deliver the step `heldStep`. */
const recording = (fetch, sent, heldStep?) => async (url, init) => {
  const step = url.match(/\/notifications\/.+\/([\w-]+)$/)?.[1];
  const isHeld = step !== undefined && step === heldStep;
  const response = isHeld
    ? Response.json({ error: 'rate-limited' }, { status: 429 })
    : await fetch(url, init);
  const reply = isHeld ? undefined : await response.clone().json();
  if (step) sent.push({ step, body: JSON.parse(init.body), reply });
  return response;
};

/** Ann has no signer. Her requests end in every way, and Bob and Cat mistype their passwords. */
async function addUnsigned(fetch, ids, callbackOrigin) {
  const { user, create } = callersOn(fetch);
  const step = (who, id, name, body) => user(who)(`/device/notifications/${id}/${name}`, body);
  const { seen, statements } = await runApp(release, fetch, { controls: { theme: ['dark'] } });
  for (const [name, { record }] of Object.entries(seen)) if (record) ids[name] = record.notification_uuid;

  async function addAnswered(name, path) {
    ids[name] = await create({ msg_id: name, callback_url: callbackOrigin + path });
    await step('ann', ids[name], 'answer', { action: 'L0', idempotencyKey: name });
    await sleep(500);
  }
  ids.expired = await create({ msg_id: 'expired', expires_in: 30 });
  await addAnswered('callback-delivered', '/up');
  await addAnswered('callback-failed', '/down');
  const { now } = Date;
  Date.now = () => now() + 31_000;
  await sleep(2500);
  await addAnswered('callback-due', '/down');
  ids.overdue = await create({ msg_id: 'overdue', expires_in: 60, callback_url: `${callbackOrigin}/up` });
  ids.pending = await create({ msg_id: 'pending' });

  for (const [who, typos] of Object.entries({ bob: 3, cat: 1 })) {
    ids[who] = await create({ msg_id: who, user_id: who });
    for (let typo = 0; typo < typos; typo++)
      await step(who, ids[who], 'password-proof', { action: 'L1', password: 'wrong' });
  }
  const { proof } = await step('ann', ids.pending, 'password-proof', { action: 'L1', password });
  const { nonce } = await step('ann', ids.pending, 'device-challenge', { action: 'L3', kind: 'device-key' });
  const selfie = await step('ann', ids.pending, 'selfie-challenge', { action: 'L4' });
  return { unused: { proof, nonce, selfie }, statement: statements[0] };
}

/** Dan signs every step, and types a number. Resolves each request's number, and the steps of the taps that failed. */
async function addSigned(fetch, ids) {
  const [numbers, sent] = [{}, {}];
  const { client } = createPhone(release, fetch, { user: 'dan' });
  await enrolAll(client);
  await enrolPasskey(client);

  async function request(name) {
    const changes = { msg_id: name, user_id: 'dan' };
    const { id, number } = await callersOn(fetch).createWithNumber(changes, { 'idempotency-key': name });
    [ids[name], numbers[name], sent[name]] = [id, number, []];
  }
  async function tap(name, level, { network = fetch, selfie = undefined, ...person } = {}) {
    const phone = createPhone(release, network, { user: 'dan', signer, selfie });
    return phone.tap(ids[name], level, { number: numbers[name], ...person });
  }
  const ways = { 0: {}, 1: { types: ['wrong'] }, 2: {}, 3: {}, 4: { selfie: useCamera } };
  for (const [name, level, way] of [
    ...Object.entries(ways).map(([level, way]) => [`signed-${level}`, level, way]),
    ['signed-passkey', 3, { kind: 'webauthn' }],
    ['signed-upload', 4, {}],
  ]) {
    await request(name);
    assert.equal((await tap(name, level, way)).status, 'submitted');
  }
  for (const [name, levels] of Object.entries({ 'wrong-thrice': [0, 0, 0], 'wrong-twice': [0, 1] })) {
    await request(name);
    const network = recording(fetch, sent[name]);
    for (const level of levels) await tap(name, level, { network, number: otherNumber(numbers[name]) });
  }
  for (const level of [4, 3, 1]) {
    const name = `unsent-${level}`;
    await request(name);
    const network = recording(fetch, sent[name], 'answer');
    await tap(name, level, { ...ways[level], types: ['wrong'], network });
  }
  return { numbers, sent: Object.fromEntries(Object.entries(sent).filter(([, steps]) => steps.length > 0)) };
}

/** Eve replaces her face at a vendor that cannot erase the old one, and then leaves a session open. */
async function addVendorFaces(fetch, ids) {
  const sent = [];
  const network = recording(fetch, sent, 'liveness-proof');
  const phone = createPhone(release, network, { user: 'eve', selfie: useVendor });
  for (const _ of ['old', 'new']) assert.ok((await phone.selfie.enrol({ approval })).ok);
  ids.session = await callersOn(fetch).create({ msg_id: 'session', user_id: 'eve' });
  await phone.tap(ids.session, 4);
  return sent;
}

/** Flo has had as many pushes as are allowed, and Gus has reported a request. */
async function addFloods(fetch, ids) {
  const { user, create } = callersOn(fetch);
  for (let count = 1; count <= 10; count++) ids[`flood-${count}`] = await create({ user_id: 'flo' });
  ids.reported = await create({ msg_id: 'reported', user_id: 'gus' });
  await user('gus')(`/device/notifications/${ids.reported}/report`, {});
}

/** All that the release says of its database. */
async function readBack(fetch, ids) {
  const { bank, user, status } = callersOn(fetch);
  const [records, receipts, device] = [{}, {}, {}];
  for (const [name, id] of Object.entries(ids)) {
    records[id] = await status(id);
    if (records[id].status === 'UPDATED') receipts[name] = (await bank(`/receipts/${id}`)).receipt;
  }
  for (const path of ['notifications', 'history', 'history?keyword=ORLA&action=L3', 'credentials'])
    device[path] = await user('ann')(`/device/${path}`);
  return { records, device, receipts, jwks: await bank('/.well-known/jwks.json') };
}

/** Fills a database, and resolves the facts that the tests need. */
async function fill(database) {
  const receiver = createServer((request, response) =>
    response.writeHead(request.url === '/up' ? 200 : 500).end(),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const callbackOrigin = `http://127.0.0.1:${receiver.address().port}`;
  const options = {
    ...hostOptions(),
    database,
    callbacks: { origins: [callbackOrigin], secret: webhookSecret, retryDelaysMs: [30_000] },
    sendPush: ({ userId }) => (['bob', 'cat'].includes(userId) ? 'FAILED_TO_NOTIFY' : undefined),
    receipts: { signingKeys: [privateKey.export({ format: 'pem', type: 'pkcs8' })] },
  };
  const unerased = new Set();
  async function erase({ faceId }) {
    unerased.add(faceId);
    throw new Error('The vendor is down.');
  }
  const verifiers = [];
  for (const changes of [{}, { requireSignature: true }, vendorOptions({ erase })])
    verifiers.push(await release.createVerifier({ ...options, ...changes }));
  const [plain, strict, vendor] = verifiers.map(fetchOf);

  const ids = {};
  const unsigned = await addUnsigned(plain, ids, callbackOrigin);
  const signed = await addSigned(strict, ids);
  signed.sent.session = await addVendorFaces(vendor, ids);
  await addFloods(plain, ids);
  await sleep(500);
  const replies = await readBack(plain, ids);
  for (const verifier of verifiers) await verifier.close();
  receiver.close().closeAllConnections();
  return {
    closedAt: Date.now(),
    callbackOrigin,
    ids,
    ...replies,
    ...unsigned,
    ...signed,
    unerased: [...unerased],
    receiptKey: privateKey.export({ format: 'jwk' }),
  };
}

const write = (name, content) => writeFileSync(dataFile(name, commit), content, { flag: 'wx' });
const writeJson = (name, value) => write(name, `${JSON.stringify(value, null, 2)}\n`);

const folder = mkdtempSync(join(tmpdir(), 'stepup-'));
writeJson('sqlite.json', await fill(join(folder, 'stepup.sqlite')));
for (const name of readdirSync(folder).filter((name) => !name.endsWith('-shm')))
  write(`${name}.gz`, gzipSync(readFileSync(join(folder, name))));
rmSync(folder, { recursive: true });

writeJson('postgres.json', await fill(process.env.DATABASE_URL));
const dump = execFileSync('pg_dump', ['--column-inserts', '--no-owner', process.env.DATABASE_URL], {
  encoding: 'utf8',
});
// Without the schema's name and the session's settings, it loads into any schema.
const statements = dump
  .replace(/^(--|\\|SET |SELECT pg_catalog\.set_config).*\n/gm, '')
  .replaceAll('public.', '');
write('postgres.sql', `${statements.replace(/\n{3,}/g, '\n\n').trim()}\n`);
