// `createDeviceSetUp` with the shipped adapters, against the real verifier.
import { IDBFactory } from 'fake-indexeddb';
import { createStepUp, explain } from 'stepup-engine';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { createDeviceSetUp } from 'stepup-engine/adapters/set-up';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { createWebAuthnAdapter } from 'stepup-engine/adapters/webauthn';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { stubWebAuthn } from '../../../test/adapters/fakes.js';
import { fakeBiometrics, fakeCrypto, fakeCryptoApi } from '../../../test/adapters/key-libraries.js';
import { releases } from '../released/load-release.js';
import { serve } from '../released/serve.js';
import { selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { approval } from '../support/host.js';
import { oneTimeCodes } from '../support/one-time-codes.js';
import { fetchChecked } from '../support/openapi.js';
import { newPasskey } from '../support/passkey.js';
import { advance, start } from '../support/start.js';
import { createVendor, templateKeys } from '../support/vendor.js';

afterEach(() => vi.unstubAllGlobals());

const account = 'ann';
const allParts = ['signer', 'device', 'face'];
const decode = (text) => Uint8Array.from(Buffer.from(text, 'base64url')).buffer;
const encode = (bytes) => Buffer.from(bytes).toString('base64url');

async function startBank(options?) {
  const approveSetUp = vi.fn(oneTimeCodes(approval, 'second code'));
  const settings = {
    requireSignature: true,
    selfie: selfieOptions,
    approveSetUp,
    approveEnrolment: undefined,
  };
  return { approveSetUp, ...(await start(await newDatabase(), { ...settings, ...options })) };
}

function createCamera(client) {
  const camera = { requestCameraPermissionsAsync: async () => ({ granted: true }) };
  const adapter = createExpoCameraAdapter({ client, camera, File: class {}, stepMs: 100 });
  const view = {
    takePictureAsync: async () => ({ uri: 'data:,', base64: btoa('ann/straight') }),
    async pausePreview() {},
  };
  adapter.subscribe(({ preview }) => {
    preview?.props.ref(view);
    preview?.props.onCameraReady();
  });
  return adapter;
}

/** `network.lose` names what is lost of the next request to a route, as in `{ 'POST /keys': 'reply' }`. */
function openApp({ url }, signer, createDevice, createSelfie = createCamera) {
  const network = { sent: [], lose: {} };
  async function fetch(address, init) {
    const route = `${init.method} ${address.split('/device')[1]}`;
    const lost = network.lose[route];
    delete network.lose[route];
    network.sent.push(route);
    network.sendAgain = () => fetchChecked(address, init);
    const response = lost === 'request' ? undefined : await fetchChecked(address, init);
    if (lost) throw new TypeError('Network request failed');
    return response;
  }
  const client = createVerifierClient({ url, headers: { 'x-user': '"ann"' }, fetch, signer });
  const device = createDevice(client);
  const selfie = vi.fn(async () => createSelfie(client));
  return {
    client,
    network,
    signer,
    device,
    selfie,
    ...createDeviceSetUp({ client, signer, device, selfie }),
  };
}

const openPhone = (bank, keys = createReactNativeKeys(fakeBiometrics()), createSelfie?) =>
  openApp(
    bank,
    createReactNativeSigner({ crypto: fakeCrypto(), account }),
    (client) => createSigningAdapter({ keys, client, account }),
    createSelfie,
  );

/** A browser with an authenticator of its own. */
function openBrowser(bank, { isAvailable = true } = {}) {
  const [storage, held] = [new Map(), new Set()];
  vi.stubGlobal('indexedDB', new IDBFactory());
  vi.stubGlobal('localStorage', { getItem: (key) => storage.get(key), setItem: storage.set.bind(storage) });
  async function create({ publicKey }) {
    if (publicKey.excludeCredentials.some(({ id }) => held.has(encode(id))))
      throw new DOMException('Excluded', 'InvalidStateError');
    const { id, type, response } = newPasskey().create({ challenge: encode(publicKey.challenge) });
    held.add(id);
    const [clientDataJSON, attestationObject] = [response.clientDataJSON, response.attestationObject].map(
      decode,
    );
    const bytes = { rawId: decode(id), response: { clientDataJSON, attestationObject } };
    return { id, type, ...bytes, getClientExtensionResults: () => ({}) };
  }
  const dialog = stubWebAuthn({ isAvailable, create }).create;
  const dismissNext = () => dialog.mockRejectedValueOnce(new DOMException('Dismissed', 'NotAllowedError'));
  const app = openApp(bank, createBrowserSigner({ account }), (client) => createWebAuthnAdapter({ client }));
  return { ...app, storage, dialog, dismissNext };
}

const listKinds = async ({ ann }) => (await ann.listCredentials()).map(({ kind }) => kind);

describe.each([
  ['a browser', openBrowser, 'webauthn'],
  ['React Native', openPhone, 'device-key'],
  ['Capacitor', (bank) => openPhone(bank, createCapacitorKeys(fakeCryptoApi())), 'device-key'],
])('%s', (_, open, kind) => {
  test('is set up by one code, and learns of a key that was removed elsewhere', async () => {
    const bank = await startBank();
    const app = open(bank);
    expect(await app.check()).toEqual({ done: [], missing: allParts });
    expect(app.selfie).not.toHaveBeenCalled();
    const begun = [];
    expect(await app.run({ approval, name: 'Mine', onPart: (part) => begun.push(part) })).toEqual({
      ok: true,
    });
    expect(begun).toEqual(allParts);
    expect(await app.check()).toEqual({ done: allParts, missing: [] });
    const enrolled = await bank.ann.listCredentials();
    expect(enrolled).toMatchObject(['software-key', kind, 'face'].map((kind) => ({ kind, name: 'Mine' })));

    await bank.ann.revokeCredential({ id: enrolled[1].id });
    expect(await app.check()).toEqual({ done: ['signer', 'face'], missing: ['device'] });
    expect(await app.run({ approval })).toMatchObject({ detail: 'not-approved' });
    expect(await app.run({ approval: 'second code' })).toEqual({ ok: true });
    expect(bank.approveSetUp.mock.lastCall).toMatchObject([{ kinds: [kind] }]);
  });
});

describe.each(['request', 'reply'])('a lost %s', (lost) => {
  test.each([
    ['GET /set-up', undefined],
    ['POST /set-up', undefined],
    ['POST /webauthn/options', 'device'],
    ['POST /webauthn', 'device'],
    ['POST /face', 'face'],
  ])('of %s is resumed without the code', async (route, part) => {
    const bank = await startBank();
    const app = openBrowser(bank);
    app.network.lose[route] = lost;
    const refusal = await app.run({ approval });
    expect([refusal.part, explain(refusal).sentence]).toEqual([part, expect.stringContaining('connection')]);
    expect(await app.run()).toEqual({ ok: true });
    expect(await listKinds(bank)).toEqual(['software-key', 'webauthn', 'face']);
    expect(bank.approveSetUp).toHaveBeenCalledOnce();
    expect(app.dialog).toHaveBeenCalledTimes(route === 'POST /webauthn' && lost === 'request' ? 2 : 1);
  });

  test.each(['signer', 'device'])(
    "of a phone's %s key is resumed, and the keys then answer",
    async (part) => {
      const bank = await startBank();
      const app = openPhone(bank);
      const onPart = (begun) => {
        if (begun === part)
          app.network.lose = { 'POST /keys': lost, ...(part === 'signer' && { 'GET /credentials': lost }) };
      };
      await app.run({ approval, onPart });
      expect(app.network.lose).toEqual({});
      expect(await app.run()).toEqual({ ok: true });
      expect(await listKinds(bank)).toEqual(['software-key', 'device-key', 'face']);
      const stepUp = createStepUp({ server: app.client.server, device: app.device });
      for (const action of ['STOP', 'PAY']) {
        const id = await bank.bank.create({ msg_id: action, ds_required: true });
        await stepUp.getNotifications();
        await stepUp.updateNotification(id, action);
        expect(await bank.bank.status(id)).toMatchObject({ status: 'UPDATED', is_ds_verified: true });
      }
    },
  );
});

test('a dismissed dialog reopens after one request, while a second device is refused the code', async () => {
  const bank = await startBank();
  const app = openBrowser(bank);
  app.dismissNext();
  expect(await app.run({ approval })).toMatchObject({ reason: 'not-verified', part: 'device' });
  expect(await openPhone(bank).run({ approval })).toMatchObject({ detail: 'not-approved' });
  for (const call of [undefined, { approval }]) {
    app.network.sent.length = 0;
    app.dismissNext();
    await app.run(call);
    expect(app.network.sent).toEqual(['POST /webauthn/options']);
  }
  expect(await app.run()).toEqual({ ok: true });
  expect(await listKinds(bank)).toEqual(['software-key', 'webauthn', 'face']);
});

test.each([
  ['expired', () => advance(900_000)],
  ['voided', async ({ ann }) => ann.revokeCredential((await ann.listCredentials())[0])],
])('a set-up that is %s says so, and a new code finishes it', async (_, end) => {
  const bank = await startBank();
  const app = openBrowser(bank);
  app.dismissNext();
  await app.run({ approval });
  await end(bank);
  expect(explain(await app.run()).sentence).toContain('needs a new code');
  expect(await app.run({ approval: 'second code' })).toEqual({ ok: true });
  expect(await app.check()).toEqual({ done: allParts, missing: [] });
});

test('after a restart, the same code resumes a set-up whose secret was stored', async () => {
  const bank = await startBank();
  const { client, signer, device, storage, dismissNext } = openBrowser(bank);
  const restart = (storage) => createDeviceSetUp({ client, signer, device, storage });
  dismissNext();
  await restart(localStorage).run({ approval });
  expect([...storage.values()].join()).not.toContain(approval);
  const broken = { getItem: () => Promise.reject(new Error('Blocked')), setItem() {} };
  expect(await restart(broken).run({ approval })).toMatchObject({ detail: 'not-approved' });
  expect(await restart(localStorage).run({ approval })).toEqual({ ok: true });
  expect(await listKinds(bank)).toEqual(['software-key', 'webauthn']);
});

test('a request that arrives late, during the next run, counts as that part', async () => {
  const bank = await startBank();
  const app = openBrowser(bank);
  app.network.lose['POST /webauthn'] = 'request';
  await app.run({ approval });
  const { sendAgain } = app.network;
  const create = app.dialog.getMockImplementation();
  app.dialog.mockImplementationOnce((options) => sendAgain().then(() => create(options)));
  expect(await app.run()).toEqual({ ok: true });
  expect(await listKinds(bank)).toEqual(['software-key', 'webauthn', 'face']);
});

test('a declined face can be added later, though the device revoked the key that it replaced', async () => {
  const bank = await startBank();
  const library = fakeBiometrics();
  const app = openPhone(bank, createReactNativeKeys(library));
  expect(await app.run({ approval, parts: ['signer', 'device'] })).toEqual({ ok: true });
  expect(app.selfie).not.toHaveBeenCalled();
  const [, first] = await bank.ann.listCredentials();

  library.addFinger();
  const stepUp = createStepUp({ server: app.client.server, device: app.device });
  const id = await bank.bank.create();
  await stepUp.getNotifications();
  expect(await stepUp.updateNotification(id, 'PAY')).toMatchObject({ detail: 'key-invalidated' });
  expect(await app.run({ approval: 'second code', parts: ['device'] })).toEqual({ ok: true });
  expect(await bank.ann.listCredentials()).not.toContainEqual(first);
  expect(await app.run()).toEqual({ ok: true });
  expect(await listKinds(bank)).toEqual(['software-key', 'device-key', 'face']);
});

test("a vendor's session enrols the face, also after the person has closed it once", async () => {
  const vendor = createVendor();
  const bank = await startBank({
    selfie: undefined,
    livenessSessions: { provider: vendor.provider, templateKeys },
  });
  const run = vi.fn(async ({ sessionId }) => vendor.stream(sessionId, 'ann') ?? { ok: true });
  run.mockResolvedValueOnce({ ok: false, reason: 'user-cancelled' });
  const app = openPhone(bank, undefined, (client) => createLivenessSessionAdapter({ client, run }));
  expect(await app.run({ approval })).toMatchObject({ reason: 'user-cancelled', part: 'face' });
  expect(await app.run()).toEqual({ ok: true });
  expect(await listKinds(bank)).toEqual(['software-key', 'device-key', 'face']);
});

test('a browser that has forgotten its passkey finds it again, and enrols no second one', async () => {
  const bank = await startBank();
  const app = openBrowser(bank);
  await app.run({ approval });
  app.storage.clear();
  expect((await app.check()).missing).toEqual(['device']);
  expect(await app.run({ approval: 'second code' })).toEqual({ ok: true });
  expect((await app.check()).missing).toEqual([]);
  expect(await listKinds(bank)).toEqual(['software-key', 'webauthn', 'face']);
  expect((await openBrowser(bank).check()).missing).toEqual(['signer', 'device']);
});

test.each([
  [
    'has no signatures or selfies',
    { requireSignature: false, allowSoftwareKeys: true, selfie: undefined },
    {},
    ['device'],
  ],
  ['has no passkeys', { webauthn: undefined }, {}, ['signer', 'face']],
  ['meets a browser with no authenticator', {}, { isAvailable: false }, ['signer', 'face']],
  ['lets nobody enrol', { approveSetUp: undefined }, {}, []],
])('a verifier that %s gets only the other parts', async (_, options, browser, parts) => {
  const app = openBrowser(await startBank(options), browser);
  expect(await app.check()).toEqual({ done: [], missing: parts });
  expect(await app.run({ approval })).toEqual({ ok: true });
  expect(await app.check()).toEqual({ done: parts, missing: [] });
});

test('without approveSetUp, approveEnrolment judges each kind, so a one-time code enrols one', async () => {
  const redeem = oneTimeCodes(approval);
  const approveEnrolment = (call) => redeem(call) || (call.approval === 'keys only' && call.kind !== 'face');
  const bank = await startBank({ approveSetUp: undefined, approveEnrolment });
  const app = openPhone(bank);
  expect(await app.run({ approval })).toMatchObject({ detail: 'not-approved', part: 'device' });
  expect(await app.run({ approval: 'keys only' })).toMatchObject({ detail: 'not-approved', part: 'face' });
  expect(await listKinds(bank)).toEqual(['software-key', 'device-key']);
});

test('a second run is refused while one is open, and may follow an abort at once', async () => {
  const app = openBrowser(await startBank());
  app.dialog.mockReturnValueOnce(new Promise(() => {}));
  const controller = new AbortController();
  const first = app.run({ approval, signal: controller.signal });
  await vi.waitUntil(() => app.dialog.mock.calls.length > 0, { timeout: 60_000 });
  expect(await app.run()).toMatchObject({ detail: 'set-up-busy' });
  controller.abort();
  expect(await Promise.all([first, app.run()])).toMatchObject([{ reason: 'system-cancelled' }, { ok: true }]);
});

test('a camera that failed to load is loaded again', async () => {
  const app = openPhone(await startBank());
  const cause = new TypeError('Failed to fetch dynamically imported module');
  app.selfie.mockRejectedValueOnce(cause);
  expect(await app.run({ approval })).toMatchObject({ reason: 'adapter-error', part: 'face', cause });
  expect(await app.run()).toEqual({ ok: true });
});

test("a mistake in the app's code is an error that names it", async () => {
  const { client, run } = openPhone({ url: '/' });
  expect(() => createDeviceSetUp({})).toThrow('client.getSetUpOffer');
  expect(() => createDeviceSetUp({ client, device: { authenticate() {} } })).toThrow('device.enrol');
  await expect(run({ parts: ['selfie'] })).rejects.toThrow('parts');
  await expect(run({ approval: 481516 })).rejects.toThrow(/^typeof approval: found "number"/);
});

test.each(releases)('the verifier of %s offers no set-up, and never gets the code', async (release) => {
  const fetch = vi.fn((await serve(release)).fetch);
  const client = createVerifierClient({ url: 'https://bank.example', headers: { 'x-user': 'ann' }, fetch });
  const { check, run } = createDeviceSetUp({ client, selfie: createCamera(client) });
  await expect(check()).rejects.toThrow('update stepup-verifier');
  expect(await run({ approval })).toMatchObject({ reason: 'unsupported', detail: 'set-up-not-offered' });
  expect(JSON.stringify(fetch.mock.calls)).not.toContain(approval);
});
