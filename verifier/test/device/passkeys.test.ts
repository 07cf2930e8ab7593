import { expect, test } from 'vitest';
import { approval } from '../support/host.js';
import { enrolPasskey, newPasskey, relyingParty } from '../support/passkey.js';
import { start } from '../support/start.js';

const [partner, stranger] = ['https://shop.example', 'https://other.example'];

test.each([
  [{ crossOrigin: false }, undefined, true],
  [{ crossOrigin: true }, undefined, false],
  [{ crossOrigin: true }, [partner], false],
  [{ crossOrigin: true, topOrigin: partner }, undefined, false],
  [{ crossOrigin: true, topOrigin: stranger }, [partner], false],
  [{ topOrigin: stranger }, [partner], false],
  [{ crossOrigin: true, topOrigin: partner }, [stranger, partner], true],
])('a ceremony with %j, where %j may frame it, passes: %s', async (frame, topOrigins, ok) => {
  const { ann, bank } = await start(undefined, {
    webauthn: { ...relyingParty, ...(topOrigins && { topOrigins }) },
  });
  const expected = ok ? { ok } : { reason: 'not-verified', message: expect.stringContaining('topOrigins') };
  expect((await enrolPasskey(ann, newPasskey(), { frame })).enrolment).toMatchObject(expected);
  const { prove } = await enrolPasskey(ann);
  expect(await prove(await ann.tap(await bank.create(), 'PAY'), { frame })).toMatchObject(expected);
});

test.each(['tpm', 'packed', 'android-key', 'apple', 'unheard-of'])(
  'an attestation of format %s is ignored',
  async (fmt) => {
    const { ann, bank } = await start();
    const { enrolment, prove } = await enrolPasskey(ann, newPasskey(), {
      fmt,
      attStmt: [['x5c', [new Uint8Array(8)]]],
    });
    expect(enrolment.ok).toBe(true);
    expect(await prove(await ann.tap(await bank.create(), 'PAY'))).toMatchObject({ ok: true });
  },
);

test.each([
  [undefined, { name: 'ann', displayName: 'ann' }],
  [
    ({ userId }) => ({ name: `${userId}@bank.example` }),
    { name: 'ann@bank.example', displayName: 'ann@bank.example' },
  ],
  [
    async () => ({ name: 'a@bank.example', displayName: 'Current account' }),
    { name: 'a@bank.example', displayName: 'Current account' },
  ],
])('the host can name a passkey, whose dialog lasts as long as its ticket', async (nameUser, user) => {
  const { ann } = await start(undefined, { webauthn: { ...relyingParty, nameUser } });
  expect((await ann.startWebAuthnEnrolment({ approval })).options).toMatchObject({ user, timeout: 300_000 });
});

test('the list says whether a passkey is synced, as of its last use', async () => {
  const { ann, bank } = await start();
  const { prove } = await enrolPasskey(ann);
  await enrolPasskey(ann, newPasskey(), { isSynced: true });
  const before = await ann.listCredentials();
  expect(before.map(({ isSynced }) => isSynced)).toEqual([false, true]);
  const call = await ann.tap(await bank.create(), 'PAY');
  await prove(call, { isSynced: true });
  expect(await ann.listCredentials()).toMatchObject([{ ...before[0], isSynced: true }, before[1]]);
  expect(await prove(call)).toMatchObject({ ok: true });
});
