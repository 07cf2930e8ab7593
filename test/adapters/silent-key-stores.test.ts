import { forceCloseDatabase, IDBFactory } from 'fake-indexeddb';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { enrolReactNativeBiometrics } from 'stepup-engine/adapters/react-native-biometrics';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { engineWith } from '../support/tap-level3.js';
import { clientWith } from './fakes.js';
import { fakeBiometrics, fakeCrypto, fakeCryptoApi } from './key-libraries.js';

let account;
beforeEach(({ task }) => {
  // Each test has an account of its own, so that one that hangs holds up no other.
  account = task.id;
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const never = () => new Promise(() => {});
const client = {
  ...clientWith(),
  enrolKey: async ({ publicKey }) => ({ ok: true, publicKey }),
  listCredentials: async () => [],
  revokeCredential: async () => true,
};
const storeFailure = (message) => ({ detail: 'key-store-failed', message: expect.stringMatching(message) });

/** What a call has resolved or rejected with after that time, or `pending`. */
async function resultAfter(milliseconds, call) {
  let result = 'pending';
  const keep = (value) => {
    result = value;
  };
  call.then(keep, keep);
  await vi.advanceTimersByTimeAsync(milliseconds);
  return result;
}

const resultOf = (request) =>
  new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));

describe('IndexedDB', () => {
  function setUp() {
    const factory = new IDBFactory();
    vi.stubGlobal('indexedDB', factory);
    return { factory, open: factory.open.bind(factory), signer: createBrowserSigner({ account }) };
  }

  test.each(['sign', 'enrol', 'isEnrolled', 'forget'])(
    'an open that never answers ends %s with its cause, and the key works afterwards',
    async (method) => {
      const { factory, signer } = setUp();
      const enrolled = await signer.enrol({ client });
      vi.spyOn(factory, 'open').mockReturnValueOnce({});
      const call = signer[method](method === 'sign' ? 'text' : { client });
      expect(await resultAfter(8000, call)).toMatchObject({
        code: 'no-reply',
        ...storeFailure(/^IndexedDB did not answer/),
      });
      expect(await signer.enrol({ client })).toEqual(enrolled);
      expect(vi.getTimerCount()).toBe(0);
    },
  );

  test('a call that is still waiting holds up no later one', async () => {
    const { factory, signer } = setUp();
    vi.spyOn(factory, 'open').mockReturnValueOnce({});
    void signer.sign('first').catch(() => {});
    expect(await signer.enrol({ client })).toMatchObject({ ok: true });
  });

  test('an abort ends an enrolment that waits for the store', async () => {
    const { factory, signer } = setUp();
    vi.spyOn(factory, 'open').mockReturnValueOnce({});
    const controller = new AbortController();
    const call = signer.enrol({ client, signal: controller.signal });
    controller.abort();
    expect(await resultAfter(0, call)).toMatchObject({ ok: false, reason: 'system-cancelled' });
  });

  test('an open that another tab blocks is given up, and still makes a usable database later', async () => {
    const { factory, open, signer } = setUp();
    const otherTab = await resultOf(open('stepup-signer', 1));
    const deleted = resultOf(factory.deleteDatabase('stepup-signer'));
    expect(await resultAfter(8000, signer.enrol({ client }))).toMatchObject(storeFailure(/another tab/i));
    otherTab.close();
    await deleted;
    expect(await signer.enrol({ client })).toMatchObject({ ok: true });
  });

  test('an open that answers after `forget` gave up deletes nothing, and is closed', async () => {
    const { factory, open, signer } = setUp();
    const enrolled = await signer.enrol({ client });
    const late = { result: await resultOf(open('stepup-signer', 1)) };
    const asked = new Promise((resolve) => {
      vi.spyOn(factory, 'open')
        .mockImplementationOnce(open)
        .mockImplementationOnce(() => {
          resolve();
          return late;
        });
    });
    const forgetting = signer.forget({ client });
    await asked;
    expect(await resultAfter(8000, forgetting)).toMatchObject(storeFailure(/IndexedDB/));
    late.onsuccess();
    expect(await signer.enrol({ client })).toEqual(enrolled);
    expect(() => late.result.transaction('keys')).toThrow(
      expect.objectContaining({ name: 'InvalidStateError' }),
    );
  });

  test('a transaction that never ends is aborted', async () => {
    const { factory, signer } = setUp();
    const transaction = { objectStore: () => ({ get: () => ({}) }), abort: vi.fn() };
    const request = { result: { transaction: () => transaction, close: vi.fn() } };
    vi.spyOn(factory, 'open').mockReturnValueOnce(request);
    const call = signer.isEnrolled({ client });
    request.onsuccess();
    expect(await resultAfter(8000, call)).toMatchObject(storeFailure(/^IndexedDB did not answer/));
    expect(transaction.abort).toHaveBeenCalledOnce();
    expect(request.result.close).toHaveBeenCalledOnce();
  });

  test('a connection that the browser closed is named, and the next call opens another', async () => {
    const { factory, open, signer } = setUp();
    const enrolled = await signer.enrol({ client });
    vi.spyOn(factory, 'open').mockImplementationOnce((...given) => {
      const request = open(...given);
      request.addEventListener('success', () => forceCloseDatabase(request.result));
      return request;
    });
    await expect(signer.sign('text')).rejects.toMatchObject({
      ...storeFailure(/^IndexedDB failed.*InvalidStateError/),
      cause: { name: 'InvalidStateError' },
    });
    expect(await signer.enrol({ client })).toEqual(enrolled);
  });

  test.each([null, { publicKey: null }])(
    'a stored pair that reads as %j can be forgotten',
    async (damaged) => {
      const { open, signer } = setUp();
      await signer.sign('text');
      const store = (await resultOf(open('stepup-signer', 1)))
        .transaction('keys', 'readwrite')
        .objectStore('keys');
      const [alias] = await resultOf(store.getAllKeys());
      await resultOf(store.put(damaged, alias));
      await expect(signer.enrol({ client })).rejects.toMatchObject(storeFailure(/forget/));
      await signer.forget({ client });
      expect(await signer.enrol({ client })).toMatchObject({ ok: true });
    },
  );
});

describe("a phone's key store", () => {
  const signingOn = (keys) => createSigningAdapter({ keys, client, account });

  /** Each gives a library, and a use of it that makes every call which shows no prompt. */
  const libraries = {
    'react-native-signer'() {
      const crypto = fakeCrypto();
      const signer = createReactNativeSigner({ crypto, account });
      return [
        crypto,
        () =>
          signer
            .sign('text')
            .then(() => signer.forget({ client }))
            .then(() => signer.enrol({ client })),
      ];
    },
    'react-native-keys'() {
      const phone = fakeBiometrics();
      const device = signingOn(createReactNativeKeys(phone));
      return [phone.biometrics, () => device.forget().then(() => device.enrol())];
    },
    'capacitor-keys'() {
      const phone = fakeCryptoApi();
      const device = signingOn(createCapacitorKeys(phone));
      return [phone.cryptoApi, () => device.forget().then(() => device.enrol())];
    },
    'react-native-biometrics'() {
      const biometrics = {
        isSensorAvailable: async () => ({ available: true }),
        biometricKeysExist: async () => ({ keysExist: false }),
        createKeys: async () => ({ publicKey: 'AQID' }),
        deleteKeys: async () => ({ keysDeleted: true }),
      };
      return [biometrics, () => enrolReactNativeBiometrics({ biometrics, client })];
    },
  };

  test.each([
    ['react-native-signer', 'getPublicKeyFixed', 10],
    ['react-native-signer', 'generate', 60],
    ['react-native-signer', 'sign', 10],
    ['react-native-signer', 'deleteKey', 10],
    ['react-native-keys', 'isSensorAvailable', 10],
    ['react-native-keys', 'getAllKeys', 10],
    ['react-native-keys', 'createKeys', 60],
    ['react-native-keys', 'deleteKeys', 10],
    ['capacitor-keys', 'getBiometricsStatus', 10],
    ['capacitor-keys', 'loadKey', 10],
    ['capacitor-keys', 'generateKey', 60],
    ['capacitor-keys', 'deleteKey', 10],
    ['react-native-biometrics', 'isSensorAvailable', 10],
    ['react-native-biometrics', 'biometricKeysExist', 10],
    ['react-native-biometrics', 'createKeys', 60],
  ])('%s gives up on a silent %s after %i s, and works afterwards', async (name, method, seconds) => {
    const [library, use] = libraries[name]();
    vi.spyOn(library, method).mockImplementationOnce(never);
    const call = use();
    expect(await resultAfter(seconds * 1000 - 1, call)).toBe('pending');
    expect(await resultAfter(1, call)).toMatchObject(storeFailure(`did not answer within ${seconds} s`));
    expect(await use()).toMatchObject({ ok: true });
    expect(vi.getTimerCount()).toBe(0);
  });

  test('a tap ends with the detail of a silent store, and waits for a person at the prompt', async () => {
    const phone = fakeBiometrics();
    const device = signingOn(createReactNativeKeys(phone));
    await device.enrol();
    const { tap } = await engineWith(device);
    vi.spyOn(phone.biometrics, 'getAllKeys').mockImplementationOnce(never);
    expect(await resultAfter(10_000, tap())).toMatchObject({ status: 'failed', detail: 'key-store-failed' });

    const signed = { success: true, signature: 'AQID' };
    phone.biometrics.signWithOptions = () => new Promise((resolve) => setTimeout(resolve, 120_000, signed));
    expect(await resultAfter(120_000, tap())).toMatchObject({ status: 'submitted' });
  });
});
