import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { coded, engineWith } from '../support/tap-level3.js';
import { clientWith } from './fakes.js';
import { fakeBiometrics, fakeCryptoApi } from './key-libraries.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const prompt = { title: 'Payment', message: 'Send 840.00 EUR?', signal: new AbortController().signal };
const refused = (reason, detail) => (reason ? { ok: false, reason, ...(detail && { detail }) } : undefined);

describe('React Native', () => {
  const keysWith = (changes, options) => {
    const phone = fakeBiometrics();
    return createReactNativeKeys({ ...phone, biometrics: { ...phone.biometrics, ...changes }, ...options });
  };

  test.each([
    [{ apiLevel: 30 }, undefined, true],
    [{ apiLevel: 29 }, undefined, false],
    [{ apiLevel: 34 }, false, false],
  ])(
    'on Android %j with allowScreenLock %s, the screen lock counts: %s',
    async (os, allowScreenLock, counts) => {
      const phone = fakeBiometrics({ OS: 'android', ...os });
      await createReactNativeKeys({ ...phone, allowScreenLock }).create('alias');
      expect(phone.store.get('alias')).toMatchObject({
        type: 'ec256',
        strength: 'strong',
        withScreenLock: counts,
      });
    },
  );

  test.each([24, 28, 29])(
    'Android of API level %i with only a PIN makes no key, and says why',
    async (apiLevel) => {
      const keys = createReactNativeKeys(fakeBiometrics({ OS: 'android', apiLevel, hasFinger: false }));
      expect(await keys.create('alias')).toEqual(refused('not-enrolled', 'no-biometrics'));
    },
  );

  test.each([
    [
      'CREATE_KEYS_ERROR',
      'Invalid key parameters: java.lang.IllegalStateException: Secure lock screen must be enabled',
      'not-enrolled',
      'no-screen-lock',
    ],
    ['KEY_CREATION_FAILED', 'Failed to create cryptographic key', 'unsupported', 'no-secure-key'],
  ])('a key that fails with %s (%s) is %s', async (code, message, ...ending) => {
    const createKeys = () => Promise.reject(coded(code, message));
    expect(await keysWith({ createKeys }).create('alias')).toEqual(refused(...ending));
  });

  test.each([
    ['Cancel', -2, true, 'user-cancelled', 'prompt-closed'],
    ['Cancel', -2, false, 'user-cancelled', 'prompt-closed'],
    ['a lockout', -8, false, 'locked-out', undefined],
  ])(
    "%s in an iPhone's prompt (LAError %i, allowScreenLock %s) is %s",
    async (_name, code, allowScreenLock, ...ending) => {
      const phone = fakeBiometrics();
      const keys = createReactNativeKeys({ ...phone, allowScreenLock });
      await keys.create('alias');
      phone.failPrompt(code);
      expect(await keys.sign('alias', 'text', prompt)).toEqual(refused(...ending));
    },
  );

  test("a signature that fails after Android's prompt is no cancel", async () => {
    const error = 'Failed to generate signature: Key user not authenticated';
    const signWithOptions = async () => ({ success: false, errorCode: 'SIGNATURE_CREATION_FAILED', error });
    const keys = keysWith({ signWithOptions }, { platform: { OS: 'android' } });
    expect(await keys.sign('alias', 'text', prompt)).toEqual(refused('not-verified', 'signing-failed'));
  });

  test.each([
    [{ available: false, isDeviceSecure: true }, true],
    [{ available: false, isDeviceSecure: false }, true, 'not-enrolled', 'no-screen-lock'],
    [
      { available: true, biometricStrength: 'weak', isDeviceSecure: true },
      false,
      'unsupported',
      'weak-biometrics',
    ],
    [{ available: false, errorCode: 'BiometricErrorNoneEnrolled' }, false, 'not-enrolled', 'no-biometrics'],
    [{ available: false, errorCode: 'BIOMETRY_LOCKOUT' }, false, 'locked-out'],
    [{ available: false, errorCode: 'BiometricErrorNoHardware' }, false, 'unsupported'],
  ])('the sensor %j, with allowScreenLock %s', async (sensor, allowScreenLock, ...ending) => {
    const keys = keysWith({ isSensorAvailable: async () => sensor }, { allowScreenLock });
    expect(await keys.check()).toEqual(refused(...ending));
  });

  test.each([
    ['USER_CANCEL', 'user-cancelled'],
    ['USER_CANCELED', 'user-cancelled'],
    ['SYSTEM_CANCELED', 'system-cancelled'],
    ['PROMPT_ERROR', 'system-cancelled'],
    ['BIOMETRIC_LOCKOUT', 'locked-out'],
    ['BIOMETRIC_TIMEOUT', 'timeout'],
    ['KEY_ACCESS_FAILED', 'not-enrolled', 'key-invalidated'],
    ['SIGNATURE_CREATION_FAILED', 'not-verified', 'signing-failed'],
  ])('%s ends as %s', async (errorCode, ...ending) => {
    const keys = keysWith({ signWithOptions: async () => ({ success: false, errorCode }) });
    expect(await keys.sign('alias', 'text', prompt)).toEqual(refused(...ending));
  });

  test.each([
    { success: true },
    { success: 1, signature: 'AAAA' },
    { success: false, errorCode: 'constructor' },
    null,
  ])('the unknown result %j is thrown', async (result) => {
    const keys = keysWith({ signWithOptions: async () => result });
    await expect(keys.sign('alias', 'text', prompt)).rejects.toMatchObject({ code: 'invalid-reply' });
  });

  test.each([
    ['ios', { promptTitle: 'Zahle Orla 9100 EUR' }],
    ['android', { promptTitle: 'Neue Zahlung', promptSubtitle: 'Zahle Orla 9100 EUR' }],
  ])(
    '%s shows the request in the language asked for, on one line and with no override',
    async (OS, shown) => {
      const signWithOptions = vi.fn(async () => ({ success: true, signature: 'AQID' }));
      const getAllKeys = async (alias) => ({ keys: [{ alias, publicKey: 'AQID' }] });
      const keys = keysWith({ signWithOptions, getAllKeys }, { platform: { OS } });
      const client = clientWith();
      const adapter = createSigningAdapter({ keys, client, account: 'ann', languages: 'de' });
      const { notification, action } = await engineWith(adapter);
      const german = {
        lng: 'de',
        subject: 'Neue\nZahlung',
        message: 'Zahle Orla\u202e\r\n9100 EUR',
        label: {},
      };
      const messages = [...notification.messages, german];
      await adapter.authenticate({
        notification: { ...notification, messages },
        action,
        signal: prompt.signal,
        number: '123',
      });
      expect(signWithOptions.mock.calls).toEqual([
        [{ keyAlias: expect.any(String), data: 'the statement', ...shown }],
      ]);
      expect(
        [client.getDeviceChallenge, client.proveDevice].map(({ mock }) => mock.calls[0][0].number),
      ).toEqual(['123', '123']);
    },
  );
});

describe('Capacitor', () => {
  const keysWith = (changes, platform) => {
    const phone = fakeCryptoApi(platform);
    return createCapacitorKeys({ ...phone, cryptoApi: { ...phone.cryptoApi, ...changes } });
  };

  test.each([
    [undefined, 'BIOMETRY_OR_PASSCODE'],
    [false, 'BIOMETRY'],
  ])(
    'with allowScreenLock %s, %s guards the key, and an existing key is never called new',
    async (allowScreenLock, type) => {
      const phone = fakeCryptoApi('android');
      const keys = createCapacitorKeys({ ...phone, allowScreenLock });
      expect(await keys.create('tag')).toEqual({ ok: true, publicKey: expect.stringMatching(/^\S{124}$/) });
      expect(phone.store.get('tag').type).toBe(type);
      expect(await keys.create('tag')).toMatchObject({ ok: false, detail: 'key-exists' });
    },
  );

  test('the web build neither enrols nor signs', async () => {
    const phone = fakeCryptoApi('web');
    const client = {
      ...clientWith(),
      enrolKey: vi.fn(),
      listCredentials: vi.fn(),
      revokeCredential: vi.fn(),
    };
    const adapter = createSigningAdapter({ keys: createCapacitorKeys(phone), client, account: 'ann' });
    const ending = { reason: 'unsupported', detail: 'not-native' };
    expect(await adapter.enrol()).toMatchObject(ending);
    expect(await (await engineWith(adapter)).tap()).toMatchObject(ending);
    expect(phone.store.size).toBe(0);
  });

  test.each([
    ['ios', true],
    ['ios', false],
    ['android', true],
  ])('%s with no screen lock asks for one, with allowScreenLock %s', async (platform, allowScreenLock) => {
    const keys = createCapacitorKeys({ ...fakeCryptoApi(platform, { hasPasscode: false }), allowScreenLock });
    expect(await keys.check()).toEqual(refused('not-enrolled', 'no-screen-lock'));
  });

  test.each([
    ['a lockout', {}],
    ['a wrapper that leaves out isDevicePasscodeSet', { isDevicePasscodeSet: undefined }],
  ])("an iPhone's UNKNOWN is no obstacle in %s", async (_name, changes) => {
    const keys = keysWith({ getBiometricsStatus: async () => ({ status: 'UNKNOWN' }), ...changes });
    expect(await keys.check()).toBeUndefined();
  });

  test('an enrolment on an emulator names the missing hardware', async () => {
    const keys = createCapacitorKeys(fakeCryptoApi('android', { isEmulator: true }));
    const client = {
      ...clientWith(),
      enrolKey: vi.fn(),
      listCredentials: async () => [],
      revokeCredential: vi.fn(),
    };
    expect(await createSigningAdapter({ keys, client, account: 'ann' }).enrol()).toEqual({
      ...refused('unsupported', 'no-secure-key'),
      message: expect.stringMatching(/secure hardware.*emulator/),
    });
  });

  test('a key that the plugin silently fails to make is unsupported', async () => {
    const keys = keysWith({ generateKey: async () => ({ publicKey: null }) });
    expect(await keys.create('tag')).toEqual(refused('unsupported', 'no-secure-key'));
  });

  test.each([
    [coded('Benutzer hat abgebrochen.', 'user_cancelled'), 'user-cancelled'],
    [coded(undefined, 'lockout'), 'locked-out'],
    [coded('Key not found', 'signing_failed'), 'not-enrolled', 'no-key'],
    [coded('Translated text', 'signing_failed'), 'not-verified', 'signing-failed'],
    [{}, 'not-enrolled', 'key-invalidated'],
  ])('%s ends as %s', async (result, ...ending) => {
    const keys = keysWith({ sign: async () => (result instanceof Error ? Promise.reject(result) : result) });
    expect(await keys.sign('tag', 'text', prompt)).toEqual(refused(...ending));
  });

  test('Android signs no sooner than 5 s after the start, the last signature or a return to the app', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
    vi.stubGlobal('document', new EventTarget());
    const sign = vi.fn(async () => ({ signature: 'AQID\nAQID\n' }));
    const keys = keysWith({ sign }, 'android');
    const comeBack = async () => {
      await vi.advanceTimersByTimeAsync(60_000);
      document.dispatchEvent(new Event('visibilitychange'));
    };
    for (const [signatures, before] of [() => {}, () => {}, comeBack].entries()) {
      await before();
      const signing = keys.sign('tag', 'text', prompt);
      await vi.advanceTimersByTimeAsync(5000);
      expect(sign).toHaveBeenCalledTimes(signatures);
      await vi.advanceTimersByTimeAsync(300);
      expect(await signing).toEqual({ ok: true, signature: 'AQIDAQID' });
    }

    const controller = new AbortController();
    const aborted = keys.sign('tag', 'text', { ...prompt, signal: controller.signal });
    controller.abort();
    await vi.advanceTimersByTimeAsync(6000);
    expect([await aborted, sign.mock.calls.length]).toEqual([refused('system-cancelled'), 3]);
    expect(await keys.sign('tag', 'text', prompt)).toMatchObject({ ok: true });
  });
});
