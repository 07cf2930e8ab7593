// An app is updated, and finds the keys that 7a8652c left on the device.
import { IDBFactory } from 'fake-indexeddb';
import { afterEach, expect, test, vi } from 'vitest';
import { fakeBiometrics, fakeCrypto, fakeCryptoApi } from '../../../test/adapters/key-libraries.js';
import { approval, origin } from './host.js';
import { importEntry, loadRelease } from './load-release.js';
import { serve } from './serve.js';

afterEach(() => vi.unstubAllGlobals());

const account = 'änn 🔑';
const alias = 'stepup.b74da247acda3ea734f9dfbbb2923bb6';
const importAdapter = (release, name) => importEntry(release, `stepup-engine/adapters/${name}`);

/** An app whose only credential is `signer` or the adapter that `createDevice` makes. */
async function openApp(release, server, { signer, createDevice }) {
  const { createStepUp, createVerifierClient } = await loadRelease(release);
  const client = createVerifierClient({
    url: origin,
    headers: { 'x-user': 'ann' },
    fetch: server.fetch,
    signer,
  });
  const device = createDevice?.(client);
  const stepUp = createStepUp({ server: client.server, device });
  return {
    enrol: () => (device ?? signer).enrol({ client, approval }),
    /** Resolves the id of the credential that signed a new request. */
    async pay() {
      const id = await server.create();
      await stepUp.getNotifications();
      expect(await stepUp.updateNotification(id, device ? 'L3' : 'L0')).toMatchObject({
        status: 'submitted',
      });
      return (await server.status(id)).credential_id;
    },
  };
}

/** Enrols with the release's parts, and signs with today's. */
async function expectKeyToOutliveUpdate(server, loadParts) {
  const { credential } = await (await openApp('7a8652c', server, await loadParts('7a8652c'))).enrol();
  expect(await (await openApp('today', server, await loadParts('today'))).pay()).toBe(credential.id);
}

test("the browser signer's key in IndexedDB", async () => {
  vi.stubGlobal('indexedDB', new IDBFactory());
  await expectKeyToOutliveUpdate(await serve('today', { requireSignature: true }), async (release) => ({
    signer: (await importAdapter(release, 'browser-signer')).createBrowserSigner({ account }),
  }));
  // A higher version would lock out a tab that still runs the release.
  expect(await indexedDB.databases()).toEqual([{ name: 'stepup-signer', version: 1 }]);
});

test("the React Native signer's key", async () => {
  const crypto = fakeCrypto();
  await expectKeyToOutliveUpdate(await serve('today', { requireSignature: true }), async (release) => ({
    signer: (await importAdapter(release, 'react-native-signer')).createReactNativeSigner({
      crypto,
      account,
    }),
  }));
  expect(await crypto.getPublicKeyFixed(`${alias}.signer`)).toMatchObject({ crv: 'P-256' });
});

test.each([
  ['react-native-keys', 'createReactNativeKeys', fakeBiometrics],
  ['capacitor-keys', 'createCapacitorKeys', fakeCryptoApi],
])('the key of %s, under each of its three aliases', async (entry, factory, createLibrary) => {
  const [server, library] = [await serve('today'), createLibrary()];
  async function loadParts(release) {
    const keys = (await importAdapter(release, entry))[factory](library);
    const { createSigningAdapter } = await importAdapter(release, 'signing');
    return { createDevice: (client) => createSigningAdapter({ keys, client, account }) };
  }
  for (const slot of [0, 1, 2]) {
    await expectKeyToOutliveUpdate(server, loadParts);
    expect([...library.store.keys()]).toEqual([`${alias}.${slot}`]);
  }
});
