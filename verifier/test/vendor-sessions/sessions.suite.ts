import { generateKeyPairSync } from 'node:crypto';
import { createStepUp, StepUpError } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { verifyReceipt } from 'stepup-verifier/client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fakeCrypto } from '../../../test/adapters/key-libraries.js';
import { enrolDevice, frameOf, selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { advance, eventually, start, times } from '../support/start.js';
import { createVendor, templateKeys } from '../support/vendor.js';

/** Most tests bring no code, which spares the slow hash of one. */
const approveEnrolment = ({ approval }) => approval !== 'wrong';
const invalid = { ok: false, reason: 'not-verified', detail: 'invalid-challenge' };

async function enrolled(options) {
  const [database, vendor] = [await newDatabase(), createVendor()];
  const livenessSessions = { provider: vendor.provider, templateKeys };
  const rig = await start(database, { livenessSessions, approveEnrolment, ...options });
  /** The adapter of an app in front of which `person` sits, or nobody. It always says that all went well. */
  const seeing = (person, client = rig.ann) =>
    createLivenessSessionAdapter({
      client,
      async run({ sessionId }) {
        if (person) vendor.stream(sessionId, person);
        return { ok: true };
      },
    });
  const { credential } = await seeing('ann').enrol();
  const id = await rig.bank.create();
  const call = await rig.ann.tap(id, 'TRUST');

  async function tap(selfie) {
    const stepUp = createStepUp({ server: rig.ann.server, selfie, onError() {} });
    await stepUp.getNotifications();
    stepUp.on('getIDVSelfieProcessStartConfirmation', () =>
      stepUp.setIDVSelfieProcessStartConfirmation(true),
    );
    return stepUp.updateNotification(id, 'TRUST');
  }
  async function streamed(person = 'ann') {
    const session = await rig.ann.openLivenessSession(call);
    vendor.stream(session.sessionId, person);
    return session;
  }
  const prove = ({ nonce }) => rig.ann.proveLivenessSession({ ...call, nonce });
  return { ...rig, database, vendor, livenessSessions, credential, id, call, seeing, tap, streamed, prove };
}

test("only the vendor's verdict passes, whatever the app says", async () => {
  const { bank, id, credential, seeing, tap, expectUnanswered } = await enrolled();
  expect(await tap(seeing(undefined))).toMatchObject({
    reason: 'not-verified',
    detail: 'session-unfinished',
  });
  expect(await tap(seeing('bob'))).toMatchObject({ reason: 'face-mismatch' });
  await expectUnanswered(id);
  expect(await tap(seeing('ann'))).toMatchObject({ status: 'submitted' });
  expect(await bank.status(id)).toMatchObject({ proof_type: 'selfie', credential_id: credential.id });
});

test.each([undefined, true, { ok: 'true' }, { ok: 1 }])('the verdict %j is a no', async (verdict) => {
  const { vendor, streamed, prove } = await enrolled();
  vendor.provider.verify = async () => verdict;
  expect(await prove(await streamed())).toMatchObject({ ok: false, reason: 'not-verified' });
});

test('a session is good once, on any instance, and only for its own tap and user', async () => {
  const { database, livenessSessions, ann, bob, bank, call, seeing, streamed, prove } = await enrolled();
  await seeing('ann', bob).enrol();
  const { nonce, sessionId } = await streamed();
  const elsewhere = [
    [ann, await ann.tap(await bank.create(), 'TRUST')],
    [bob, await bob.tap(await bank.create({ user_id: 'bob' }), 'TRUST')],
  ];
  for (const [user, other] of elsewhere)
    expect(await user.proveLivenessSession({ ...other, nonce })).toMatchObject(invalid);
  expect(await prove({ nonce: sessionId })).toMatchObject(invalid);
  expect(await ann.finishLivenessEnrolment({ nonce: `face.${nonce}` })).toMatchObject(invalid);
  expect(await prove(await ann.startLivenessEnrolment())).toMatchObject(invalid);

  const second = await start(database, { livenessSessions });
  const replies = await times(6, (index) =>
    (index % 2 ? ann : second.ann).proveLivenessSession({ ...call, nonce }),
  );
  expect(replies.filter(({ ok }) => ok)).toHaveLength(1);

  const late = await streamed();
  advance(301_000);
  expect(await prove(late)).toMatchObject(invalid);
});

test.each([
  [undefined, 300_000],
  [180_000, 180_000],
  [900_000, 300_000],
])('with a sessionLifetimeMs of %s, a session lasts %i ms and says so', async (stated, expiresInMs) => {
  const { database, vendor, id } = await enrolled();
  const provider = { ...vendor.provider, sessionLifetimeMs: stated };
  const { ann } = await start(database, { livenessSessions: { provider, templateKeys }, approveEnrolment });
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now());
  onTestFinished(() => clock.mockRestore());
  const open = () => ann.post(id, 'liveness-session', { action: 'TRUST' });
  const prove = ({ nonce }) => ann.post(id, 'liveness-proof', { action: 'TRUST', nonce });
  const [timely, late, enrolment] = [
    await open(),
    await open(),
    await ann.call('POST', '/liveness/session', {}),
  ];
  for (const session of [timely, late, enrolment]) {
    expect(session).toMatchObject({ expiresInMs });
    vendor.stream(session.sessionId, 'ann');
  }
  clock.mockReturnValue(Date.now() + expiresInMs - 1);
  expect(await prove(timely)).toMatchObject({ ok: true });
  clock.mockReturnValue(Date.now() + 1);
  expect([await prove(late), await ann.finishLivenessEnrolment(enrolment)]).toMatchObject([invalid, invalid]);
});

test.each([0, 180, '180000', Number.NaN])(
  'a sessionLifetimeMs of %o is refused',
  async (sessionLifetimeMs) => {
    const provider = { ...createVendor().provider, sessionLifetimeMs };
    await expect(start(undefined, { livenessSessions: { provider, templateKeys } })).rejects.toThrow(
      'provider.sessionLifetimeMs',
    );
  },
);

test('five failures lock, also a session that was opened before', async () => {
  const { ann, call, streamed, prove } = await enrolled();
  const genuine = await streamed();
  for (const attemptsLeft of [4, 3, 2, 1, 0])
    expect(await prove(await streamed('bob'))).toMatchObject({ reason: 'face-mismatch', attemptsLeft });
  expect(await prove(genuine)).toMatchObject({ reason: 'locked-out' });
  expect(await ann.openLivenessSession(call)).toMatchObject({ reason: 'locked-out' });
});

test('sessions that are opened and left are limited too', async () => {
  const { ann, call, vendor } = await enrolled();
  const replies = await times(15, () => ann.openLivenessSession(call));
  expect(replies.filter(({ reason }) => reason === 'locked-out')).toHaveLength(5);
  expect(vendor.sessions.size).toBe(1 + 10);
});

test('a vendor that is down costs the person nothing', async () => {
  const { ann, call, vendor, streamed, prove } = await enrolled();
  const session = await streamed();
  vendor.isDown = true;
  const unavailable = { cause: { status: 503 } };
  await expect(prove(session)).rejects.toMatchObject(unavailable);
  for (let tries = 0; tries < 11; tries++)
    await expect(ann.openLivenessSession(call)).rejects.toMatchObject(unavailable);
  vendor.isDown = false;
  expect(await prove(await streamed('bob'))).toMatchObject({ attemptsLeft: 4 });
});

test('under requireSignature, a session alone opens nothing at the vendor', async () => {
  const { ann, call, vendor } = await enrolled({ requireSignature: true });
  expect(await ann.openLivenessSession(call)).toMatchObject({ ok: false, detail: 'signature-required' });
  expect(vendor.sessions.size).toBe(1);
});

test('a signer and the number lead to a receipt, and no session opens before the number is right', async () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const signingKeys = [privateKey.export({ type: 'pkcs8', format: 'pem' })];
  const { url, ann, bank, vendor, seeing } = await enrolled({
    requireSignature: true,
    receipts: { signingKeys },
  });
  const signer = createReactNativeSigner({ crypto: fakeCrypto(), account: 'ann' });
  const client = createVerifierClient({ url, headers: ann.headers, signer });
  await signer.enrol({ client });
  const actions = [
    { label: 'Pay', action: 'TRUST', authlevel: 4, authenticator: 'ServerBiometric', match_number: true },
  ];
  const { notification_uuid: id, match_number } = await bank.generate(requestWith({ actions }));

  const stepUp = createStepUp({ server: client.server, selfie: seeing('ann', client), onError() {} });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  await stepUp.getNotifications();
  const tapWith = (number) => stepUp.updateNotification(id, 'TRUST', { number });
  expect(await tapWith(match_number === '111' ? '222' : '111')).toMatchObject({ detail: 'wrong-number' });
  expect(vendor.sessions.size).toBe(1);
  expect(await tapWith(match_number)).toMatchObject({ status: 'submitted' });
  expect(await bank.status(id)).toMatchObject({ is_ds_verified: true });

  const { receipt } = await bank.call('GET', `/receipts/${id}`);
  const jwks = await (await fetch(`${url}/.well-known/jwks.json`)).json();
  expect(await verifyReceipt(receipt, jwks)).toMatchObject({ ok: true });
});

test('an app that sends frames fails closed, also where frames have a provider of the same id', async () => {
  const { database, livenessSessions, ann, call } = await enrolled();
  expect(await ann.getSelfieChallenge(call)).toMatchObject({
    reason: 'unsupported',
    detail: 'session-required',
  });
  expect(await ann.enrolFace({ frames: [frameOf('bob')] })).toMatchObject({
    reason: 'unsupported',
  });

  const selfie = { ...selfieOptions, templateKeys, provider: { ...selfieOptions.provider, id: 'vendor' } };
  const both = await start(database, { livenessSessions, selfie });
  expect(await both.ann.getSelfieChallenge(call)).toMatchObject({ reason: 'not-enrolled' });
  expect(await (await start(database, { selfie })).ann.openLivenessSession(call)).toMatchObject({
    reason: 'unsupported',
    detail: 'frames-required',
  });
});

describe('enrolment', () => {
  test('needs the approval before the vendor is asked, and a failed one keeps the old face', async () => {
    const { ann, vendor, credential, seeing } = await enrolled();
    expect(await seeing('bob').enrol({ approval: 'wrong' })).toMatchObject({ detail: 'not-approved' });
    expect(vendor.sessions.size).toBe(1);
    expect(await seeing(undefined).enrol()).toMatchObject({ detail: 'session-unfinished' });
    expect(await ann.listCredentials()).toEqual([credential]);
  });

  test('one code opens ten sessions on all instances together, and the last of them can be finished', async () => {
    const { database, livenessSessions, ann, bob, vendor, verifier } = await enrolled();
    const second = await start(database, { livenessSessions, approveEnrolment });
    const replies = await times(14, (index) =>
      (index % 2 ? ann : second.ann).startLivenessEnrolment({ approval: 'code' }),
    );
    expect(vendor.sessions.size).toBe(1 + 10);
    const locked = { reason: 'locked-out', detail: 'enrolment-locked', retryAfterMs: expect.any(Number) };
    expect(replies.filter(({ ok }) => !ok)).toMatchObject(Array(4).fill(locked));
    expect(await verifier.listLocks('ann')).toMatchObject([{ method: 'face-enrolment' }]);
    expect(await bob.startLivenessEnrolment()).toMatchObject({ ok: true });

    const session = replies.findLast(({ ok }) => ok);
    vendor.stream(session.sessionId, 'ann');
    expect(await ann.finishLivenessEnrolment(session)).toMatchObject({ ok: true });
    expect(await ann.startLivenessEnrolment()).toMatchObject({ ok: true });
  });

  test('frames draw on the same ten tries, and the lock spends no code and stops no key', async () => {
    const enrol = vi.fn(selfieOptions.provider.enrol);
    const approve = vi.fn(approveEnrolment);
    const selfie = { ...selfieOptions, provider: { ...selfieOptions.provider, enrol } };
    const { ann } = await enrolled({ selfie, approveEnrolment: approve });
    await ann.startLivenessEnrolment();
    await times(12, () => ann.enrolFace({ frames: [frameOf('')] }));
    expect(enrol).toHaveBeenCalledTimes(9);
    approve.mockClear();
    expect(await ann.enrolFace({ frames: [frameOf('ann')] })).toMatchObject({ reason: 'locked-out' });
    expect(await ann.startLivenessEnrolment()).toMatchObject({ reason: 'locked-out' });
    expect(approve).not.toHaveBeenCalled();
    await enrolDevice(ann);
  });

  test('a vendor that is down uses up no try', async () => {
    const { ann, vendor } = await enrolled();
    vendor.isDown = true;
    for (let tries = 0; tries < 11; tries++)
      await expect(ann.startLivenessEnrolment()).rejects.toMatchObject({ cause: { status: 503 } });
    vendor.isDown = false;
    expect(await ann.startLivenessEnrolment()).toMatchObject({ ok: true });
  });

  test('outlives a lost reply', async () => {
    const { ann, seeing } = await enrolled();
    const finishLivenessEnrolment = vi
      .fn(ann.finishLivenessEnrolment)
      .mockImplementationOnce(async (call) => {
        await ann.finishLivenessEnrolment(call);
        throw new StepUpError('no-reply', 'Reset');
      });
    const { credential } = await seeing('ann', { ...ann, finishLivenessEnrolment }).enrol();
    expect(await ann.listCredentials()).toEqual([credential]);
  });

  test('is finished by its own user only, gives the same reply again, and answers no earlier request', async () => {
    const { ann, bob, call, vendor } = await enrolled();
    const { nonce, sessionId } = await ann.startLivenessEnrolment({ name: 'New' });
    vendor.stream(sessionId, 'ann');
    expect(await bob.finishLivenessEnrolment({ nonce })).toMatchObject(invalid);
    const first = await ann.finishLivenessEnrolment({ nonce });
    expect(first).toMatchObject({ ok: true, credential: { kind: 'face', name: 'New' } });
    expect(await ann.finishLivenessEnrolment({ nonce })).toEqual(first);
    expect(await ann.openLivenessSession(call)).toMatchObject({ detail: 'credential-too-new' });
    await ann.deleteFace();
    expect(await ann.finishLivenessEnrolment({ nonce })).toMatchObject(invalid);
  });
});

describe('erasure', () => {
  test.each([
    ['deleteFace', ({ ann }) => ann.deleteFace(), []],
    ["the app's revokeCredential", ({ ann, credential }) => ann.revokeCredential(credential), []],
    ["the host's", ({ verifier, credential }) => verifier.revokeCredential('ann', credential.id), []],
    ['eraseUser', ({ verifier }) => verifier.eraseUser('ann'), []],
    ['a new face', ({ seeing }) => seeing('ann, older').enrol(), ['ann, older']],
    ['a face from frames', ({ ann }) => ann.enrolFace({ frames: [frameOf('ann')] }), []],
  ])('%s reaches the vendor', async (_name, erase, left) => {
    const rig = await enrolled({ selfie: selfieOptions });
    await erase(rig);
    expect([...rig.vendor.faces.values()]).toEqual(left);
  });

  test('a vendor that is down is logged, counted, and asked again by the next instance', async () => {
    const { database, livenessSessions, verifier, vendor, logs } = await enrolled();
    vendor.isDown = true;
    await verifier.eraseUser('ann');
    const [faceId] = vendor.faces.keys();
    expect(logs).toContainEqual(expect.objectContaining({ level: 'error', event: 'erasure-failed', faceId }));
    expect(await verifier.metrics()).toMatchObject({ pendingErasures: 1 });
    expect(JSON.stringify(await database.query('select * from stepup_erasures'))).not.toContain('ann');
    await verifier.close();

    vendor.isDown = false;
    advance(11_000);
    const next = await start(database, { livenessSessions });
    await eventually(async () => expect(await next.verifier.metrics()).toMatchObject({ pendingErasures: 0 }));
    expect(vendor.faces.size).toBe(0);
  });

  test('with another provider set, the face stays queued for its own', async () => {
    const { database, verifier, vendor } = await enrolled();
    await verifier.close();
    const provider = { ...vendor.provider, id: 'other', erase: vi.fn() };
    const next = await start(database, { livenessSessions: { provider, templateKeys } });
    await next.ann.deleteFace();
    expect(next.logs).toContainEqual(expect.objectContaining({ event: 'erasure-needs-provider' }));
    expect(await next.verifier.metrics()).toMatchObject({ pendingErasures: 1 });
    expect(provider.erase).not.toHaveBeenCalled();
  });

  test('a face that the vendor got and the app never finished with is erased, and the enrolled one stays', async () => {
    const { database, livenessSessions, ann, vendor } = await enrolled();
    vendor.stream((await ann.startLivenessEnrolment()).sessionId, 'abandoned');
    advance(600_000);
    await start(database, { livenessSessions });
    await eventually(async () => expect(await database.query('select * from stepup_erasures')).toEqual([]));
    expect([...vendor.faces.values()]).toEqual(['ann']);
  });
});
