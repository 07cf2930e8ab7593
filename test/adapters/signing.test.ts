import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { describe, expect, test, vi } from 'vitest';
import { failingAt, oneTimeCodes, openBank, reliable } from './bank.js';
import { fakeBiometrics, fakeCryptoApi } from './key-libraries.js';

const reactNative = (options) => () => {
  const phone = fakeBiometrics(options);
  return { ...phone, keys: createReactNativeKeys(phone) };
};
const phones = {
  'React Native on iOS': reactNative(),
  'React Native on Android': reactNative({ OS: 'android' }),
  'an Android that hides invalidated keys': reactNative({ OS: 'android', hidesInvalid: true }),
  Capacitor() {
    const phone = fakeCryptoApi();
    return { ...phone, keys: createCapacitorKeys(phone) };
  },
};

function appOn(bank, { keys }, account, options) {
  const { client, network, pay } = bank.signIn(account, options);
  const device = createSigningAdapter({ keys, client, account });
  return { client, network, device, pay: (tap) => pay(device, tap) };
}

async function setUp({ newPhone = reactNative(), ...options } = {}) {
  const [bank, phone] = [await openBank(oneTimeCodes()), newPhone()];
  return { bank, phone, ...appOn(bank, phone, 'ann', options) };
}

describe.each(Object.entries(phones))('%s', (_name, newPhone) => {
  test('each account has its own key, and the verifier records a checked signature', async () => {
    const { bank, phone, device, pay } = await setUp({ newPhone });
    const bob = appOn(bank, phone, 'bob');
    const { credential } = await device.enrol();
    expect(await bob.device.isEnrolled()).toBe(false);
    expect(await bob.pay()).toMatchObject({ ending: 'not-enrolled', detail: 'no-key' });
    await bob.device.enrol();
    expect((await bob.pay()).ending).toBe('submitted');
    await bob.device.forget();
    expect([await bob.client.listCredentials(), phone.store.size]).toEqual([[], 1]);
    expect(await pay()).toMatchObject({
      ending: 'submitted',
      record: { proof_type: 'device-key', is_ds_verified: true, credential_id: credential.id },
    });
  });

  test('an invalidated key is not-enrolled, and a new enrolment mends it, again and again', async () => {
    const { phone, device, pay } = await setUp({ newPhone });
    for (let round = 0; round < 4; round++) {
      expect(await device.enrol()).toMatchObject({ ok: true });
      expect([(await pay()).ending, await device.isEnrolled(), phone.store.size]).toEqual([
        'submitted',
        true,
        1,
      ]);
      phone.addFinger();
      expect(await pay()).toMatchObject({ ending: 'not-enrolled', errors: [] });
      expect(await device.isEnrolled()).toBe(false);
    }
  });
});

describe.each([
  ['this verifier', false],
  ['a verifier that names no keys', true],
])('replacing a key, with %s', (_name, isReleased) => {
  test('a refused approval leaves the old key, and only that', async () => {
    const { phone, device, pay } = await setUp({ isReleased });
    await device.enrol();
    const before = [...phone.store];
    expect(await device.enrol({ approval: 'wrong' })).toMatchObject({ ok: false, detail: 'not-approved' });
    expect([...phone.store]).toEqual(before);
    expect((await pay()).ending).toBe('submitted');
  });

  test('whichever step fails, before or after it acts, the person can still pay and enrol', async () => {
    const bank = await openBank(oneTimeCodes());
    let hasFailed = true;
    let run = 0;
    for (; hasFailed; run++) {
      const phone = reactNative()();
      // From the chosen step on nothing works, as when the app is killed.
      let stepsLeft = Infinity;
      const breakable = async (act) => {
        if (stepsLeft-- <= 0) throw new Error('Failed before it acted');
        const result = await act();
        if (stepsLeft-- <= 0) throw new Error('Failed after it acted');
        return result;
      };
      const keys = { ...phone.keys };
      for (const name of ['create', 'remove'])
        keys[name] = (alias) => breakable(() => phone.keys[name](alias));
      const { device, network, pay } = appOn(bank, { keys }, `user-${run}`, { isReleased });
      network.carry = breakable;
      await device.enrol();

      // Twice, so that the second starts from what the first left behind.
      hasFailed = false;
      for (let tries = 0; tries < 2; tries++) {
        stepsLeft = run;
        await device.enrol().catch(() => {});
        hasFailed ||= stepsLeft < 0;
        stepsLeft = Infinity;
        expect((await pay()).ending, `after step ${run}`).toBe('submitted');
      }
      expect(await device.enrol()).toMatchObject({ ok: true });
      expect([(await pay()).ending, phone.store.size]).toEqual(['submitted', 1]);
    }
    expect(run).toBeGreaterThan(10);
  });

  test.each(['request', 'reply'])('after a lost %s, the same code enrols the same key', async (loses) => {
    const { client, network, device, pay } = await setUp({ isReleased });
    network.carry = failingAt(/POST .*keys/, loses);
    await expect(device.enrol({ approval: 'code-1' })).rejects.toMatchObject({ code: 'no-reply' });
    network.carry = reliable;
    expect(await device.enrol({ approval: 'code-1' })).toMatchObject({ ok: true });
    expect(await client.listCredentials()).toHaveLength(1);
    expect((await pay()).ending).toBe('submitted');
  });

  test.each(['invalidated', 'revoked'])(
    'where the old key is %s and the reply lost, the new one signs',
    async (fate) => {
      const { phone, client, network, device, pay } = await setUp({ isReleased });
      const { credential } = await device.enrol();
      if (fate === 'invalidated') phone.addFinger();
      else await client.revokeCredential(credential);
      network.carry = failingAt(/POST .*keys/, 'reply');
      await expect(device.enrol()).rejects.toThrow();
      network.carry = reliable;
      expect((await pay()).ending).toBe('submitted');
    },
  );
});

test("a replaced key is revoked, and another device's is left alone", async () => {
  const { bank, client, device } = await setUp();
  const tablet = await appOn(bank, reactNative()(), 'ann').device.enrol();
  const [, second] = await Promise.all(['code-1', 'code-2'].map((approval) => device.enrol({ approval })));
  expect(await client.listCredentials()).toEqual([tablet.credential, second.credential]);
});

test('one lost reply is made up for by looking the key up', async () => {
  const { network, device } = await setUp();
  network.carry = async (deliver, request) => {
    const response = await deliver();
    return request.startsWith('POST') ? Promise.reject(new TypeError('Reset')) : response;
  };
  expect(await device.enrol()).toMatchObject({
    ok: true,
    credential: { kind: 'device-key' },
  });
});

test('an abort while the verifier takes the key keeps that key', async () => {
  const { network, device, pay } = await setUp();
  const controller = new AbortController();
  network.carry = (deliver, request) =>
    deliver().finally(() => request.startsWith('POST') && controller.abort());
  expect(await device.enrol({ approval: 'code-1', signal: controller.signal })).toMatchObject({
    reason: 'system-cancelled',
  });
  expect((await pay()).ending).toBe('submitted');
});

test("nobody is prompted for a key that is too new or revoked, while another device's may answer", async () => {
  const { bank, phone, client, device, pay } = await setUp();
  await appOn(bank, reactNative()(), 'ann').device.enrol();
  const id = await bank.request('ann');
  const { credential } = await device.enrol();
  const prompt = vi.spyOn(phone.biometrics, 'signWithOptions');
  expect(await pay({ id })).toMatchObject({ ending: 'not-enrolled', detail: 'credential-too-new' });
  await client.revokeCredential(credential);
  expect(await pay()).toMatchObject({ ending: 'not-enrolled', detail: 'key-not-enrolled' });
  expect(prompt).not.toHaveBeenCalled();
});

test('accounts that differ in any way share no key, and no alias names its account', async () => {
  const { bank, phone } = await setUp();
  const accounts = ['a@example.org', 'A@example.org', '\ud800', '\ud801', 'x'.repeat(5000)];
  for (const [index, account] of accounts.entries()) {
    const { client } = bank.signIn(`user-${index}`);
    await createSigningAdapter({ keys: phone.keys, client, account }).enrol();
  }
  expect([...phone.store.keys()]).toEqual(
    accounts.map(() => expect.stringMatching(/^stepup\.[\da-f]{32}\.0$/)),
  );
});

test.each([
  [{ account: '' }, /^account: /],
  [{ account: 7 }, /^account: /],
  [{ keys: fakeBiometrics().biometrics }, /^keys.check: .*createReactNativeKeys/],
  [{ client: undefined }, /^client\./],
])('%j is refused at start-up', async (change, message) => {
  const { phone, client } = await setUp();
  expect(() => createSigningAdapter({ keys: phone.keys, client, account: 'ann', ...change })).toThrow(
    message,
  );
});
