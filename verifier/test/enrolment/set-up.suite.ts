// The verifier's side of a set-up, by the client's plain calls.
import { describe, expect, test, vi } from 'vitest';
import { enrolDevice, frameOf, newKey, selfieOptions } from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { oneTimeCodes } from '../support/one-time-codes.js';
import { newPasskey } from '../support/passkey.js';
import { advance, eventually, start, times } from '../support/start.js';

const kinds = ['software-key', 'device-key', 'face'];
const request = { approval, kinds, secret: 'the secret of the phone' };
const fromThief = { ...request, secret: 'the secret of the thief' };
const [notApproved, ended] = [{ detail: 'not-approved' }, { detail: 'set-up-ended' }];

async function startWith(options?) {
  const database = await newDatabase();
  const settings = { requireSignature: true, selfie: selfieOptions, approveSetUp: oneTimeCodes(approval) };
  return { database, ...(await start(database, { ...settings, ...options })) };
}

const enrol = (user, kind, token) =>
  kind === 'face'
    ? user.enrolFace({ frames: [frameOf('ann')], approval: token })
    : user.enrolKey({ kind, publicKey: newKey().publicKey, approval: token });

/** A hook whose first call waits until the test lets it approve. It refuses the later ones. */
function slowHook() {
  const hook = vi.fn(() => false);
  const verdict = new Promise((resolve) => Object.assign(hook, { approve: () => resolve(true) }));
  return hook.mockReturnValueOnce(verdict);
}

describe('a set-up', () => {
  test('asks the host once, naming every kind, and enrols each of them once, also in a race', async () => {
    const [approveSetUp, approveEnrolment] = [vi.fn(() => true), vi.fn(() => true)];
    const { ann, database } = await startWith({ approveSetUp, approveEnrolment });
    const { token } = await ann.startSetUp(request);
    const results = await times(9, (index) => enrol(ann, kinds[index % 3], token));
    expect(results.filter(({ ok }) => !ok)).toMatchObject(Array(6).fill(ended));
    expect((await ann.listCredentials()).map(({ kind }) => kind).sort()).toEqual([...kinds].sort());
    expect(approveSetUp.mock.calls).toMatchObject([[{ userId: 'ann', kinds, approval }]]);
    expect(approveEnrolment).not.toHaveBeenCalled();
    const stored = await dump(database);
    for (const secret of [approval, request.secret, token]) expect(stored).not.toContain(secret);
  });

  test('serves no other user, and no kind that the host was not asked about', async () => {
    const { ann, bob } = await startWith();
    const { token } = await ann.startSetUp({ ...request, kinds: ['software-key'] });
    expect(await enrol(bob, 'software-key', token)).toMatchObject(ended);
    expect(await enrol(ann, 'device-key', token)).toMatchObject(ended);
    expect(await ann.startSetUp(request)).toMatchObject(notApproved);
    expect(await enrol(ann, 'software-key', token)).toMatchObject({ ok: true });
  });

  test('is never approved by approveEnrolment, and is not needed by it', async () => {
    const { ann } = await startWith({ approveSetUp: undefined, approveEnrolment: oneTimeCodes(approval) });
    expect(await ann.startSetUp(request)).toMatchObject({
      reason: 'unsupported',
      detail: 'set-up-not-offered',
    });
    expect(await enrol(ann, 'software-key', approval)).toMatchObject({ ok: true });
    expect(await enrol(ann, 'device-key', approval)).toMatchObject(notApproved);
  });

  test.each([
    ['a one-time code', () => oneTimeCodes(approval)],
    ['an approval that the host accepts many times', () => () => true],
  ])('goes to one of several devices that race with %s, and only that one can repeat it', async (_, hook) => {
    const judge = hook();
    // No verdict is given until every device has reached the hook.
    const approveSetUp = vi.fn(async (call) => {
      await eventually(() => expect(approveSetUp.mock.calls.length).toBeGreaterThanOrEqual(5));
      return judge(call);
    });
    const { ann } = await startWith({ approveSetUp, lockouts: { enrolment: { attempts: 20 } } });
    const race = () =>
      times(5, (index) => ann.startSetUp({ ...request, secret: `${request.secret} ${index}` }));
    const first = await race();
    expect(first.filter(({ ok }) => !ok)).toMatchObject(Array(4).fill(notApproved));
    expect((await race()).map(({ token }) => token)).toEqual(first.map(({ token }) => token));
  });

  test('lasts 15 minutes, however often it is repeated', async () => {
    const { ann } = await startWith();
    const { token } = await ann.startSetUp(request);
    advance(840_000);
    expect((await ann.startSetUp(request)).expiresInMs).toBeLessThanOrEqual(60_000);
    expect(await enrol(ann, 'software-key', token)).toMatchObject({ ok: true });
    advance(60_000);
    expect(await enrol(ann, 'device-key', token)).toMatchObject(ended);
    expect(await ann.startSetUp(request)).toMatchObject(notApproved);
  });

  test('shares its count of wrong approvals, which a repeat does not clear', async () => {
    const { ann } = await startWith();
    const { token } = await ann.startSetUp(request);
    expect(await ann.startSetUp(fromThief)).toMatchObject({ ...notApproved, attemptsLeft: 4 });
    expect(await enrol(ann, 'device-key', 'wrong')).toMatchObject({ attemptsLeft: 3 });
    for (const attemptsLeft of [2, 1, 0]) {
      expect(await ann.startSetUp(request)).toMatchObject({ token });
      expect(await ann.startSetUp({ ...request, approval: 'wrong' })).toMatchObject({ attemptsLeft });
    }
    expect(await ann.startSetUp(request)).toMatchObject({ detail: 'enrolment-locked' });
    expect(await enrol(ann, 'device-key', token)).toMatchObject({ detail: 'enrolment-locked' });
  });

  test('that the host approved too late works on the next try of that device alone', async () => {
    const approveSetUp = slowHook();
    const { ann, database } = await startWith({ approveSetUp, limits: { hookTimeoutMs: 40 } });
    await expect(ann.startSetUp(request)).rejects.toMatchObject({ detail: 'unavailable' });
    approveSetUp.approve();
    await eventually(async () => expect(await dump(database)).toContain('set-up-claim'));
    expect(await ann.startSetUp(fromThief)).toMatchObject(notApproved);
    expect(await ann.startSetUp(request)).toMatchObject({ ok: true });
  });

  test('is not refused to a repeat that reached the hook just after the first request', async () => {
    const approveSetUp = slowHook();
    const { ann } = await startWith({ approveSetUp });
    const first = ann.startSetUp(request);
    approveSetUp.mockImplementationOnce(() => {
      approveSetUp.approve();
      return first.then(() => false);
    });
    await eventually(() => expect(approveSetUp).toHaveBeenCalled());
    const repeat = await ann.startSetUp(request);
    expect(repeat).toMatchObject({ ok: true, token: (await first).token });
  });

  test('refuses what the server does not offer, or has no room for, before the code is used', async () => {
    const approveSetUp = vi.fn(() => true);
    const { ann } = await startWith({ approveSetUp, requireSignature: false, allowSoftwareKeys: true });
    expect(await ann.startSetUp(request)).toMatchObject({ detail: 'set-up-not-offered' });
    for (const wrong of [
      { kinds: [] },
      { kinds: ['face', 'face'] },
      { kinds: ['webauthn', 'device-key'] },
      { secret: 'short' },
    ])
      await expect(ann.startSetUp({ ...request, ...wrong })).rejects.toMatchObject({
        detail: 'invalid-request',
      });

    const full = await startWith({ approveSetUp });
    for (let count = 0; count < 19; count++) await enrolDevice(full.ann);
    expect(await full.ann.startSetUp(request)).toMatchObject({ detail: 'too-many-credentials' });
    expect(approveSetUp).not.toHaveBeenCalled();
  });

  test('never replaces a face', async () => {
    const { ann } = await startWith();
    const { credential } = await enrol(ann, 'face', approval);
    const { token } = await ann.startSetUp(request);
    expect(await enrol(ann, 'face', token)).toMatchObject(ended);
    expect(await ann.listCredentials()).toEqual([credential]);
  });
});

describe('a set-up is voided, with its open passkey dialog, by', () => {
  test.each([
    ['revoking what it enrolled', ({ verifier, own }) => verifier.revokeCredential('ann', own.id)],
    ['revoking an older key', ({ ann, older }) => ann.revokeCredential({ id: older.id })],
    ['erasing the user', ({ verifier }) => verifier.eraseUser('ann')],
  ])('%s', async (_, end) => {
    const { ann, verifier } = await startWith();
    const older = await enrolDevice(ann);
    const inBrowser = { ...request, kinds: ['software-key', 'webauthn', 'face'] };
    const { token } = await ann.startSetUp(inBrowser);
    const { credential: own } = await enrol(ann, 'software-key', token);
    const { nonce, options } = await ann.startWebAuthnEnrolment({ approval: token });
    await end({ ann, verifier, own, older });
    const registration = newPasskey().create(options);
    expect(await ann.finishWebAuthnEnrolment({ nonce, registration })).toMatchObject({ ok: false });
    expect(await enrol(ann, 'face', token)).toMatchObject(ended);
    expect(await ann.startSetUp({ ...request, kinds: ['face'] })).toMatchObject(notApproved);
    expect((await ann.getSetUpOffer()).passkeyIds).toEqual([]);
  });
});
