import { createPublicKey } from 'node:crypto';
import { createVerifier } from 'stepup-verifier';
import { describe, expect, test } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { approval } from '../support/host.js';
import { enrolPasskey, newPasskey, relyingParty } from '../support/passkey.js';
import { optionsWith, start } from '../support/start.js';

test('a challenge holds what its kind needs, and is new for each copy of its request', async () => {
  const { ann, bank } = await start(undefined, { webauthn: undefined, allowUnverifiedDevice: true });
  const { publicKey } = await enrolDevice(ann);
  const id = await bank.create();
  const ask = (kind) => ann.post(id, 'device-challenge', { action: 'PAY', kind, requestId: 'r1' });
  const bare = { http: 200, ok: true, nonce: expect.any(String) };
  const [first, second] = [await ask('device-key'), await ask('unverified')];
  expect([first, second]).toEqual([{ ...bare, publicKeys: [publicKey] }, bare]);
  expect(await ask('webauthn')).toMatchObject({
    reason: 'unsupported',
    message: 'This server has no webauthn option.',
  });
  const strict = await start();
  const refusal = await strict.ann.post(await strict.bank.create(), 'device-challenge', {
    action: 'PAY',
    kind: 'unverified',
  });
  expect(refusal).toMatchObject({ detail: 'unverified-not-allowed' });
});

test('an RSA key is taken by its size and exponent', async () => {
  const { ann } = await start();
  const enrol = async (bits, e = 'AQAB') => {
    const key = createPublicKey({
      format: 'jwk',
      key: { kty: 'RSA', n: Buffer.alloc(bits / 8, 255).toString('base64url'), e },
    });
    return (
      await ann.enrolKey({
        kind: 'device-key',
        publicKey: key.export({ format: 'der', type: 'spki' }).toString('base64'),
        approval,
      })
    ).message;
  };
  const refused = expect.stringMatching(/^publicKey: expected base64.*2048 to 4096/);
  expect([await enrol(4096), await enrol(4104), await enrol(2048, 'Aw')]).toEqual([
    undefined,
    refused,
    refused,
  ]);
});

describe('a passkey', () => {
  test('is asked for with no attestation, under a handle of its own', async () => {
    const { ann, bob } = await start(undefined, { webauthn: { ...relyingParty, rpName: 'Example Bank' } });
    const [{ options }, other] = [
      await ann.startWebAuthnEnrolment({ approval }),
      await bob.startWebAuthnEnrolment({ approval }),
    ];
    expect(options).toMatchObject({
      rp: { name: 'Example Bank' },
      attestation: 'none',
      authenticatorSelection: { residentKey: 'discouraged' },
    });
    expect(options.user.id).not.toBe(other.options.user.id);
    expect((await (await start()).ann.startWebAuthnEnrolment({ approval })).options.rp.name).toBe(
      relyingParty.rpId,
    );
  });

  test.each([
    [
      ['usb', 7, ['x'], 'a'.repeat(32), 'a'.repeat(33), 'b', 'c', 'd', 'ninth'],
      ['usb', 'a'.repeat(32), 'b', 'c', 'd'],
    ],
    ['usb', []],
  ])('keeps only a few short texts of the transports %j', async (transports, kept) => {
    const { ann, bank } = await start();
    const passkey = newPasskey();
    const create = (...call) => {
      const made = passkey.create(...call);
      return { ...made, response: { ...made.response, transports } };
    };
    await enrolPasskey(ann, { ...passkey, create });
    const challenge = await ann.getDeviceChallenge({
      ...(await ann.tap(await bank.create(), 'PAY')),
      kind: 'webauthn',
    });
    expect(challenge.allowCredentials[0].transports).toEqual(kept);
  });

  test('is refused in a short message that names the cause', async () => {
    const { ann, bank } = await start();
    const { prove } = await enrolPasskey(ann);
    const call = await ann.tap(await bank.create(), 'PAY');
    expect((await prove(call, { isGarbled: true })).message).toBe(
      'WebAuthn refused it: the signature is wrong',
    );
    expect((await prove(call, { origin: 'x'.repeat(900) })).message.length).toBeLessThan(330);
  });

  test("may come from an Android app's origin, and its domain is checked at the start", async () => {
    const origins = [...relyingParty.origins, 'android:apk-key-hash:abc'];
    const { ann } = await start(undefined, { webauthn: { ...relyingParty, origins } });
    expect((await enrolPasskey(ann, newPasskey(), { origin: origins[1] })).enrolment.ok).toBe(true);
    const withParty = (change) => createVerifier(optionsWith({ webauthn: { ...relyingParty, ...change } }));
    await expect(withParty({ rpId: 'Bank' })).rejects.toThrow('in lower case');
    await expect(withParty({ origins: ['bank.example'] })).rejects.toThrow('expected an origin');
  });
});
