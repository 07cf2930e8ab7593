// How the browser's answers are read. The browser tests of the playground run the adapter on Chromium's own WebAuthn.
import { createHash } from 'node:crypto';
import { createWebAuthnAdapter, enrolWebAuthn, isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { engineWith, tapLevel3 } from '../support/tap-level3.js';
import { assertion, clientWith, stubWebAuthn } from './fakes.js';

afterEach(() => vi.unstubAllGlobals());

const failing = (name) => () => Promise.reject(new DOMException('Refused', name));

describe('a step-up', () => {
  test("asks for a verified user, over the hash of the statement, and submits the verifier's proof", async () => {
    const { get } = stubWebAuthn({ get: async () => assertion });
    const client = clientWith();
    const { calls } = await tapLevel3(createWebAuthnAdapter({ client }));
    const [{ publicKey }] = get.mock.calls[0];
    expect(publicKey).toMatchObject({ userVerification: 'required', rpId: 'localhost' });
    expect(Buffer.from(publicKey.challenge)).toEqual(createHash('sha256').update('the statement').digest());
    expect(client.proveDevice.mock.calls).toMatchObject([
      [{ kind: 'webauthn', nonce: 'the nonce', assertion: { id: 'AQID' } }],
    ]);
    expect(calls).toMatchObject([{ name: 'submit', proof: 'the proof' }]);
  });

  test.each([
    ['NotAllowedError', 'not-verified', 0],
    ['AbortError', 'system-cancelled', 0],
    ['NotSupportedError', 'unsupported', 0],
    ['ConstraintError', 'unsupported', 0],
    ['SecurityError', 'adapter-error', 1],
    ['UnknownError', 'adapter-error', 1],
    ['AddedNextYearError', 'adapter-error', 1],
  ])('%s ends as %s', async (name, ending, reports) => {
    stubWebAuthn({ get: failing(name) });
    expect(await tapLevel3(createWebAuthnAdapter({ client: clientWith() }))).toMatchObject({
      ending,
      calls: [],
      errors: { length: reports },
    });
  });

  test('a browser that resolves no credential fails closed', async () => {
    stubWebAuthn({ get: async () => null });
    expect((await tapLevel3(createWebAuthnAdapter({ client: clientWith() }))).ending).toBe('adapter-error');
  });

  test.each([
    ['no platform authenticator', false, {}, 'unsupported'],
    ['no credential that may answer', true, { allowCredentials: [] }, 'not-enrolled'],
    ['a refused challenge', true, { ok: false, reason: 'expired' }, 'expired'],
  ])('with %s, no prompt opens', async (_case, isAvailable, challenge, ending) => {
    const { get } = stubWebAuthn({ isAvailable });
    expect((await tapLevel3(createWebAuthnAdapter({ client: clientWith(challenge) }))).ending).toBe(ending);
    expect(get).not.toHaveBeenCalled();
  });

  test("a cancel closes the browser's prompt", async () => {
    const { get } = stubWebAuthn({ get: () => new Promise(() => {}) });
    const { stepUp, tap } = await engineWith(createWebAuthnAdapter({ client: clientWith() }));
    void tap();
    await vi.waitUntil(() => get.mock.calls.length > 0, { timeout: 30_000 });
    stepUp.cancel();
    expect(get.mock.calls[0][0].signal.aborted).toBe(true);
  });

  test('outside a browser there is no authenticator', async () => {
    expect(await isWebAuthnAvailable()).toBe(false);
  });
});

describe('enrolment', () => {
  const options = {
    challenge: 'AQID',
    rp: { id: 'localhost' },
    user: { id: 'AQID' },
    pubKeyCredParams: [{ type: 'public-key', alg: -7 }],
    authenticatorSelection: { userVerification: 'discouraged' },
  };
  const enroller = (start = { ok: true, nonce: 'the nonce', options }) => ({
    startWebAuthnEnrolment: async () => start,
    finishWebAuthnEnrolment: vi.fn(),
  });

  test.each([
    ['NotAllowedError', { reason: 'not-verified' }],
    ['InvalidStateError', { reason: 'refused', detail: 'already-enrolled' }],
    ['ConstraintError', { reason: 'unsupported' }],
  ])(
    'demands this device and a verified user whatever the server says, and reads %s',
    async (name, refusal) => {
      const { create } = stubWebAuthn({ create: failing(name) });
      const client = enroller();
      expect(await enrolWebAuthn({ client })).toMatchObject({ ok: false, ...refusal });
      expect(create.mock.calls[0][0].publicKey.authenticatorSelection).toEqual({
        authenticatorAttachment: 'platform',
        userVerification: 'required',
      });
      expect(client.finishWebAuthnEnrolment).not.toHaveBeenCalled();
    },
  );

  test('opens no prompt without approval, without an authenticator or after an abort', async () => {
    const { create } = stubWebAuthn();
    expect(await enrolWebAuthn({ client: enroller({ ok: false, reason: 'refused' }) })).toMatchObject({
      reason: 'refused',
    });
    expect(await enrolWebAuthn({ client: enroller(), signal: AbortSignal.abort() })).toMatchObject({
      reason: 'system-cancelled',
    });
    stubWebAuthn({ isAvailable: false, create });
    expect(await enrolWebAuthn({ client: enroller() })).toMatchObject({ reason: 'unsupported' });
    expect(create).not.toHaveBeenCalled();
  });
});

describe.each([
  ['a step-up', 'get', async (client) => (await engineWith(createWebAuthnAdapter({ client }))).tap],
  ['an enrolment', 'create', async (client) => () => enrolWebAuthn({ client })],
])('the dialog of %s', (_name, method, prepare) => {
  const options = { challenge: 'AQID', rp: {}, user: { id: 'AQID' }, timeout: 60_000 };

  /** Taps, in a browser that has not yet said whether it has an authenticator. */
  async function tapped() {
    const dialog = stubWebAuthn({ [method]: () => new Promise(() => {}) })[method];
    let answer;
    PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable = () =>
      new Promise((resolve) => {
        answer = resolve;
      });
    const startWebAuthnEnrolment = vi.fn(async () => ({ ok: true, nonce: 'the nonce', options }));
    const client = { ...clientWith(), startWebAuthnEnrolment, finishWebAuthnEnrolment: vi.fn() };
    const ending = (await prepare(client))();
    const fetches = client.getDeviceChallenge.mock.calls.length + startWebAuthnEnrolment.mock.calls.length;
    // Only microtasks run here: anything else that the adapter waited for could not settle.
    for (let turn = 0; turn < 100; turn++) await undefined;
    return { dialog, fetches, ending, answer };
  }

  test('waits for the one fetch and nothing else, and stays open as long as its challenge lives', async () => {
    const { dialog, fetches, answer } = await tapped();
    expect(fetches).toBe(1);
    expect(dialog.mock.calls).toMatchObject([[{ publicKey: { timeout: 300_000 } }]]);
    answer(false);
  });

  test('closes when the browser turns out to have no authenticator', async () => {
    const { dialog, ending, answer } = await tapped();
    answer(false);
    expect(await ending).toMatchObject({ reason: 'unsupported' });
    expect(dialog.mock.calls[0][0].signal.aborted).toBe(true);
  });
});
