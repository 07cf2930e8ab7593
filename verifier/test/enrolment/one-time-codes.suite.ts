import { describe, expect, test, vi } from 'vitest';
import { enrolDevice, frameOf, newKey, selfieOptions } from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { oneTimeCodes } from '../support/one-time-codes.js';
import { newPasskey } from '../support/passkey.js';
import { advance, eventually, start } from '../support/start.js';

describe('a one-time enrolment code', () => {
  const startWithCode = async (options?) =>
    start(await newDatabase(), {
      approveEnrolment: oneTimeCodes(approval),
      selfie: selfieOptions,
      ...options,
    });
  const finish = (user, { nonce, options }) =>
    user.finishWebAuthnEnrolment({ nonce, registration: newPasskey().create(options) });
  const notApproved = { detail: 'not-approved' };

  test('outlives any number of dismissed dialogs, and enrols one credential', async () => {
    const { ann, bob } = await startWithCode();
    const begun = [];
    while (begun.length < 7) begun.push(await ann.startWebAuthnEnrolment({ approval }));
    expect(await bob.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
    expect(await ann.enrolKey({ kind: 'device-key', publicKey: newKey().publicKey, approval })).toMatchObject(
      notApproved,
    );
    const results = await Promise.all(begun.map((ceremony) => finish(ann, ceremony)));
    expect(results.filter(({ ok }) => ok)).toHaveLength(1);
    expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
  });

  test('works again for five minutes, and is not stored', async () => {
    const database = await newDatabase();
    const { ann } = await start(database, { approveEnrolment: oneTimeCodes(approval) });
    await ann.startWebAuthnEnrolment({ approval });
    expect(await dump(database)).not.toContain(approval);
    advance(290_000);
    const late = await ann.startWebAuthnEnrolment({ approval });
    advance(20_000);
    expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject(notApproved);
    expect(await finish(ann, late)).toMatchObject({ ok: true });
  });

  test('outlives unusable frames, also where the hook throws for a spent code', async () => {
    const redeem = oneTimeCodes(approval);
    const { ann } = await startWithCode({
      approveEnrolment: (call) => redeem(call) || Promise.reject(new Error('spent')),
    });
    expect(await ann.enrolFace({ frames: [frameOf('')], approval })).toMatchObject({ detail: 'no-face' });
    expect(await ann.enrolFace({ frames: [frameOf('ann')], approval })).toMatchObject({ ok: true });
    await expect(ann.enrolFace({ frames: [frameOf('bob')], approval })).rejects.toMatchObject({
      detail: 'unavailable',
    });
  });

  test('is not needed to hear again that a key was enrolled', async () => {
    const { ann } = await startWithCode();
    const key = newKey();
    const [first, second] = [await enrolDevice(ann, key), await enrolDevice(ann, key)];
    expect(second.id).toBe(first.id);
    expect(await ann.listCredentials()).toMatchObject([{ publicKey: key.publicKey }]);
  });

  test('that the host redeemed too late works on the next try', async () => {
    const late = {};
    late.promise = new Promise((resolve) => Object.assign(late, { resolve }));
    const approveEnrolment = vi.fn().mockReturnValueOnce(late.promise).mockReturnValue(false);
    const database = await newDatabase();
    const { ann } = await start(database, { approveEnrolment, limits: { hookTimeoutMs: 40 } });
    await expect(ann.startWebAuthnEnrolment({ approval })).rejects.toMatchObject({ detail: 'unavailable' });
    late.resolve(true);
    await eventually(async () => expect(await dump(database)).toContain('enrolment-grant'));
    expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject({ ok: true });
  });

  test('is no way round a lock, and a yes without a code is not remembered', async () => {
    const approveEnrolment = vi
      .fn()
      .mockReturnValueOnce(true)
      .mockReturnValueOnce(true)
      .mockReturnValue(false);
    const { ann } = await startWithCode({ approveEnrolment, lockouts: { enrolment: { attempts: 1 } } });
    await ann.startWebAuthnEnrolment({ approval });
    await ann.startWebAuthnEnrolment();
    expect(await ann.startWebAuthnEnrolment()).toMatchObject(notApproved);
    expect(await ann.startWebAuthnEnrolment({ approval })).toMatchObject({ reason: 'locked-out' });
  });
});
