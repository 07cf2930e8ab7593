import { setImmediate as afterPendingIo } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { reaches } from '../requests/support.js';
import {
  enrolDevice,
  frameOf,
  newKey,
  selfieOptions,
  takeSelfie,
  textProvider,
} from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval, hooks, isLoopback, password, requestWith, webhookSecret } from '../support/host.js';
import { quickTicks } from '../support/housekeeping.js';
import { enrolPasskey } from '../support/passkey.js';
import { spyOnQueries, tablesOf } from '../support/queries.js';
import { advance, eventually, receiver, start } from '../support/start.js';
import { createVendor, templateKeys } from '../support/vendor.js';

/** Makes the next call of a mock wait. `reached` resolves when it has come, and `release` lets it go on. */
function holdNextCall(mock) {
  const original = mock.getMockImplementation();
  const held = {};
  held.reached = new Promise((reached) => {
    mock.mockImplementationOnce(async (...call) => {
      await new Promise((release) => reached(Object.assign(held, { release })));
      return original(...call);
    });
  });
  return held;
}

const enrolKey = ({ ann }) => ann.enrolKey({ kind: 'device-key', publicKey: newKey().publicKey, approval });
const enrolFace = ({ ann }) => ann.enrolFace({ frames: [frameOf('ann')], approval });
const startSession = ({ ann }) => ann.startLivenessEnrolment({ approval });
const guess = (text) => async (rig) => rig.ann.guess(await rig.bank.create(), text);

async function enrolAtVendor(rig) {
  const session = await startSession(rig);
  rig.vendor.stream(session.sessionId, 'ann');
  return rig.ann.finishLivenessEnrolment(session);
}

async function tapWithFace(rig, enrol) {
  await enrol(rig);
  return rig.ann.tap(await rig.bank.create(), 'TRUST');
}

async function proveAtVendor(rig) {
  const call = await tapWithFace(rig, enrolAtVendor);
  const { nonce, sessionId } = await rig.ann.openLivenessSession(call);
  rig.vendor.stream(sessionId, 'ann');
  return rig.ann.proveLivenessSession({ ...call, nonce });
}

/** One instance does the work, and another erases. Every call into the host is a mock in `calls`. */
async function startBoth(changes) {
  const [database, vendor] = [await newDatabase(), createVendor()];
  const mocks = (members) =>
    Object.fromEntries(
      Object.entries(members).map(([name, value]) => [name, name === 'id' ? value : vi.fn(value)]),
    );
  const [host, frames, sessions] = [mocks(hooks), mocks(textProvider), mocks(vendor.provider)];
  const options = {
    ...host,
    selfie: { ...selfieOptions, provider: frames },
    livenessSessions: { provider: sessions, templateKeys },
  };
  const rig = await start(database, { ...options, ...changes });
  const eraser = await start(database, options);
  const calls = { ...host, enrolFrames: frames.enrol, verifyFrames: frames.verify, ...sessions };
  const expectGone = async () => expect((await tablesOf(database, 'ann')).found).toEqual([]);
  return {
    ...rig,
    database,
    vendor,
    calls,
    expectGone,
    eraser,
    erase: () => eraser.verifier.eraseUser('ann'),
  };
}

test.each([
  ['a key', 'approveEnrolment', enrolKey],
  ['a key', 'authenticateUser', enrolKey],
  ['a passkey', 'approveEnrolment', ({ ann }) => ann.startWebAuthnEnrolment({ approval })],
  ['a wrong code', 'approveEnrolment', ({ ann }) => ann.startWebAuthnEnrolment({ approval: 'wrong' })],
  ['a face', 'approveEnrolment', enrolFace],
  ['a face', 'enrolFrames', enrolFace],
  ["a vendor's face", 'approveEnrolment', startSession],
  ["a vendor's face", 'open', startSession],
  ["a vendor's face", 'enrol', enrolAtVendor],
  ['the right password', 'verifyPassword', guess(password)],
  ['a wrong password', 'verifyPassword', guess('wrong')],
  ['a selfie', 'verifyFrames', async (rig) => takeSelfie(rig.ann, await tapWithFace(rig, enrolFace), 'bob')],
  ["a vendor's verdict", 'verify', proveAtVendor],
])('%s that waits in %s during an erasure is refused, and stores nothing', async (_, name, begin) => {
  const rig = await startBoth();
  const held = holdNextCall(rig.calls[name]);
  const reply = begin(rig);
  await held.reached;
  await rig.erase();
  held.release();
  const refusal = await reply;
  await rig.expectGone();
  expect(refusal).toMatchObject({ ok: false, reason: 'refused', detail: 'user-erased' });
  expect(rig.vendor.faces.size).toBe(0);
  expect(rig.logs.filter(({ level }) => level === 'error')).toEqual([]);
});

test("a request that waits in findUser gets error 3560 and no push, and another user's is stored", async () => {
  const sendPush = vi.fn();
  const { bank, calls, erase, expectGone } = await startBoth({ sendPush });
  const anns = holdNextCall(calls.findUser);
  const refused = bank.generate(requestWith());
  await anns.reached;
  const bobs = holdNextCall(calls.findUser);
  const stored = bank.create({ user_id: 'bob' });
  await bobs.reached;
  await erase();
  for (const held of [anns, bobs]) held.release();
  expect(await refused).toMatchObject({ http: 404, error_code: 3560 });
  await reaches(bank, await stored, { delivery_status: 'NOTIFIED' });
  await expectGone();
  expect(sendPush.mock.calls).toMatchObject([[{ userId: 'bob' }]]);
});

test.each([
  ['a wrong password', 'verifyPassword', guess('wrong')],
  ['an approval', 'approveEnrolment', ({ ann }) => ann.call('POST', '/webauthn/options', { approval })],
])('the late verdict on %s is not stored', async (_, name, begin) => {
  const rig = await startBoth({ limits: { hookTimeoutMs: 40 } });
  const held = holdNextCall(rig.calls[name]);
  expect(await begin(rig)).toMatchObject({ http: 503 });
  await rig.erase();
  held.release();
  await afterPendingIo();
  await rig.verifier.close();
  await rig.expectGone();
  expect(rig.logs.map(({ event }) => event)).not.toContain('late-verdict-failed');
});

test.each([
  ['first try', (sql) => sql.startsWith('insert into "stepup_notifications"'), 0],
  ['retry', (sql) => sql.includes('push_tries + 1'), 1],
])(
  "a push's %s that was claimed before the erasure is neither sent nor counted",
  async (_, isClaim, sent) => {
    quickTicks();
    const queries = spyOnQueries();
    const sendPush = vi.fn(() => 'FAILED_TO_NOTIFY');
    const { verifier, bank, erase, expectGone } = await startBoth({ sendPush });
    const erased = new Promise((resolve) => {
      queries.beforeReply = (sql) => isClaim(sql) && erase().then(resolve);
    });
    await bank.create();
    await erased;
    await afterPendingIo();
    await verifier.close();
    await expectGone();
    expect(sendPush).toHaveBeenCalledTimes(sent);
  },
);

test('a tap that began during the erasure, on a request that was still there, stores nothing', async () => {
  const queries = spyOnQueries();
  const { ann, bank, calls, erase, expectGone } = await startBoth();
  const id = await bank.create();
  const held = holdNextCall(calls.verifyPassword);
  let reply;
  queries.beforeReply = async (sql) => {
    if (reply || !sql.startsWith('delete from "stepup_floods"')) return;
    advance(5);
    reply = ann.guess(id, 'wrong');
    await held.reached;
  };
  await erase();
  held.release();
  await reply;
  await expectGone();
});

test('work that outlasts the mark of an erasure stores nothing either', async () => {
  quickTicks();
  const rig = await startBoth();
  const held = holdNextCall(rig.calls.findUser);
  const reply = rig.bank.generate(requestWith());
  await held.reached;
  await rig.erase();
  advance(86_400_000);
  await eventually(async () => expect(await rig.database.query('select * from stepup_tickets')).toEqual([]));
  held.release();
  expect(await reply).toMatchObject({ response_code: 1 });
  await rig.expectGone();
});

test('the person can enrol and answer afresh at once, and be erased again', async () => {
  const rig = await startBoth();
  for (let round = 0; round < 2; round++) {
    await rig.erase();
    await rig.expectGone();
    const device = await enrolDevice(rig.ann);
    expect((await enrolPasskey(rig.ann)).enrolment).toMatchObject({ ok: true });
    expect(await enrolAtVendor(rig)).toMatchObject({ ok: true });
    const id = await rig.bank.create();
    const { proof } = await device.authenticate(await rig.ann.tap(id, 'PAY'));
    expect(await rig.ann.answer(id, 'PAY', proof)).toMatchObject({ ok: true });
  }
});

test('a vendor deletes the face of an unfinished enrolment at once, and again after its session', async () => {
  quickTicks();
  const rig = await startBoth();
  const session = await startSession(rig);
  rig.vendor.stream(session.sessionId, 'ann');
  await rig.erase();
  expect(rig.vendor.faces.size).toBe(0);
  rig.vendor.stream(session.sessionId, 'ann');
  expect(await rig.ann.finishLivenessEnrolment(session)).toMatchObject({ detail: 'invalid-challenge' });
  advance(600_000);
  await eventually(() => expect(rig.vendor.faces.size).toBe(0));
});

test('an answer that the bank will now never hear of is logged', async () => {
  const { url: callback_url } = await receiver((response) => response.writeHead(500).end());
  const callbacks = { origins: isLoopback, secret: webhookSecret, retryDelaysMs: [] };
  const { verifier, bank, ann, logs } = await start(await newDatabase(), { callbacks });
  const id = await bank.create({ callback_url });
  for (const each of [id, await bank.create()]) await ann.answer(each, 'STOP');
  await reaches(bank, id, { callback_status: 'FAILED' });
  await verifier.eraseUser('ann');
  expect(logs.filter(({ event }) => event === 'callback-erased')).toEqual([
    { level: 'warn', event: 'callback-erased', notificationId: id },
  ]);
});
