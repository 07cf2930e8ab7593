import { generateKeyPairSync, sign } from 'node:crypto';
import {
  createReactNativeBiometricsAdapter,
  enrolReactNativeBiometrics,
} from 'stepup-engine/adapters/react-native-biometrics';
import { describe, expect, test, vi } from 'vitest';
import { coded } from '../support/tap-level3.js';
import { failingAt, oneTimeCodes, openBank, reliable } from './bank.js';
import { mustBeEnrolled } from './key-libraries.js';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

/** Keys and signatures in the encodings of the library's native code. Its methods need their `this`, as the library's do. */
class Phone {
  hasKey = false;
  async isSensorAvailable() {
    return { available: true, biometryType: 'FaceID' };
  }
  async biometricKeysExist() {
    return { keysExist: this.hasKey };
  }
  async createKeys() {
    this.hasKey = true;
    return { publicKey: publicKey.export({ type: 'spki', format: 'der' }).toString('base64') };
  }
  async deleteKeys() {
    this.hasKey = false;
    return { keysDeleted: true };
  }
  async createSignature({ payload }) {
    return { success: true, signature: sign('sha256', Buffer.from(payload), privateKey).toString('base64') };
  }
}

async function setUp() {
  const { client, pay } = await openBank();
  const biometrics = new Phone();
  return {
    client,
    biometrics,
    enrol: (options = {}) =>
      enrolReactNativeBiometrics({ client, biometrics, approval: 'right', ...options }),
    pay: (options = {}) => pay(createReactNativeBiometricsAdapter({ client, biometrics, ...options })),
  };
}

/** Pays with an enrolled phone whose native calls have been changed. */
async function payWith(changes) {
  const { biometrics, enrol, pay } = await setUp();
  await enrol();
  Object.assign(biometrics, changes);
  return pay();
}

const apple = (code) => `Error Domain=com.apple.LocalAuthentication Code=${code} "Text" UserInfo={}`;
const pending = { status: 'ACTIVE' };

describe('a step-up', () => {
  test('signs the displayed text, and the verifier records a checked signature', async () => {
    const { biometrics, enrol, pay } = await setUp();
    const { credential } = await enrol();
    const createSignature = vi.spyOn(biometrics, 'createSignature');
    expect(
      await pay({ prompt: () => ({ cancelButtonText: 'Back', payload: 'not the statement' }) }),
    ).toMatchObject({
      ending: 'submitted',
      record: { proof_type: 'device-key', is_ds_verified: true, credential_id: credential.id },
    });
    expect(createSignature).toHaveBeenCalledExactlyOnceWith({
      promptMessage: 'Send 840.00 EUR to Example Timber?',
      cancelButtonText: 'Back',
      payload: expect.stringContaining('840.00 EUR'),
    });
  });

  test('a signature over other words is refused', async () => {
    const createSignature = ({ payload }) =>
      new Phone().createSignature({ payload: payload.replace('840', '8') });
    expect(await payWith({ createSignature })).toMatchObject({ ending: 'not-verified', record: pending });
  });

  test.each([
    ['the phone', ({ biometrics }) => biometrics.deleteKeys()],
    ['the server', ({ client }, id) => client.revokeCredential({ id })],
  ])('with no key on %s, nobody is prompted', async (_where, loseKey) => {
    const world = await setUp();
    await loseKey(world, (await world.enrol()).credential.id);
    const createSignature = vi.spyOn(world.biometrics, 'createSignature');
    expect((await world.pay()).ending).toBe('not-enrolled');
    expect(createSignature).not.toHaveBeenCalled();
  });

  test.each([
    ['BIOMETRIC_ERROR_NONE_ENROLLED', 'not-enrolled'],
    ['BIOMETRIC_ERROR_NO_HARDWARE', 'unsupported'],
    ['BIOMETRIC_ERROR_HW_UNAVAILABLE', 'unsupported'],
    ['Unsupported android version', 'unsupported'],
    [undefined, 'unsupported'],
    [apple(-5), 'not-enrolled'],
    [apple(-6), 'unsupported'],
    [apple(-7), 'not-enrolled'],
    [apple(-8), 'locked-out'],
  ])('a sensor that says %s ends as %s', async (error, ending) => {
    const isSensorAvailable = async () => ({ available: false, error });
    expect(await payWith({ isSensorAvailable })).toMatchObject({ ending, errors: [], record: pending });
  });

  test('the one error that the library resolves is a cancel', async () => {
    const createSignature = async () => ({ success: false, error: 'User cancellation' });
    expect(await payWith({ createSignature })).toMatchObject({ ending: 'user-cancelled', record: pending });
  });

  test.each([
    ['signature_error', `Signature error: ${apple(-1)}`, 'not-verified'],
    ['signature_error', `Signature error: ${apple(-2)}`, 'user-cancelled'],
    ['signature_error', `Signature error: ${apple(-3)}`, 'user-cancelled'],
    ['signature_error', `Signature error: ${apple(-4)}`, 'system-cancelled'],
    ['signature_error', `Signature error: ${apple(-8)}`, 'locked-out'],
    ['signature_error', `Signature error: ${apple(-9)}`, 'system-cancelled'],
    ['signature_error', `Signature error: ${apple(-1004)}`, 'system-cancelled'],
    ['storage_error', 'Key not found: error item not found', 'not-enrolled'],
    ['storage_error', 'Key not found: error item authentication failed', 'not-verified'],
    ['storage_error', 'Key not found: -128', 'user-cancelled'],
    [
      'Error signing payload: Key permanently invalidated',
      'Error generating signature: Key permanently invalidated',
      'not-enrolled',
    ],
    [
      'Cannot generate keys on android versions below 6.0',
      'Cannot generate keys on android versions below 6.0',
      'unsupported',
    ],
    ['Zu viele Versuche.', 'Zu viele Versuche.', 'not-verified'],
  ])('the rejection %s (%s) ends as %s', async (code, message, ending) => {
    const createSignature = () => Promise.reject(coded(code, message));
    expect(await payWith({ createSignature })).toMatchObject({ ending, errors: [], record: pending });
  });

  test.each([
    ['createSignature', { success: true }],
    ['createSignature', { success: 1, signature: 'AAAA' }],
    ['createSignature', { success: false, error: 'Added next year' }],
    ['createSignature', undefined],
    ['createSignature', coded('signature_error', `Signature error: ${apple(-1000)}`)],
    ['createSignature', coded('Error creating signature: null', 'Error creating signature')],
    ['isSensorAvailable', { available: 'yes' }],
    ['isSensorAvailable', coded('Error detecting biometrics availability: null')],
    ['biometricKeysExist', {}],
  ])('an unknown result of %s fails closed, and onError hears of it: %j', async (method, result) => {
    const native = () => (result instanceof Error ? Promise.reject(result) : Promise.resolve(result));
    expect(await payWith({ [method]: native })).toMatchObject({
      ending: 'adapter-error',
      errors: [expect.any(Error)],
      record: pending,
    });
  });

  test('the class in place of an instance is refused at start-up', async () => {
    const { client } = await setUp();
    expect(() => createReactNativeBiometricsAdapter({ client, biometrics: Phone })).toThrow(
      /pass an instance/,
    );
  });
});

describe('enrolment', () => {
  test('a key that the host did not approve is deleted, so the person can try again', async () => {
    const { biometrics, enrol } = await setUp();
    expect(await enrol({ approval: 'wrong' })).toMatchObject({ ok: false, detail: 'not-approved' });
    expect(biometrics.hasKey).toBe(false);
    expect(await enrol({ name: 'My phone' })).toMatchObject({ ok: true, credential: { name: 'My phone' } });
    expect(biometrics.hasKey).toBe(true);
  });

  test('a working key is destroyed only on request', async () => {
    const { biometrics, enrol } = await setUp();
    await enrol();
    const createKeys = vi.spyOn(biometrics, 'createKeys');
    expect(await enrol()).toMatchObject({ ok: false, detail: 'already-enrolled' });
    expect(createKeys).not.toHaveBeenCalled();
    expect(await enrol({ replace: true })).toMatchObject({ ok: true });
  });

  test.each([
    ['BIOMETRIC_ERROR_NONE_ENROLLED', 'no-biometrics'],
    [apple(-7), 'no-biometrics'],
    [apple(-5), 'no-screen-lock'],
  ])('a sensor that says %s names the missing setting, here and at a tap', async (error, detail) => {
    const { biometrics, enrol, pay } = await setUp();
    biometrics.isSensorAvailable = async () => ({ available: false, error });
    expect(await enrol()).toMatchObject({ reason: 'not-enrolled', detail });
    expect(await pay()).toMatchObject({ ending: 'not-enrolled', detail });
  });

  test.each([28, 29])(
    'Android of API level %i with only a PIN makes no key, and says why',
    async (apiLevel) => {
      const { biometrics, enrol } = await setUp();
      const message = 'Error generating public private keys';
      biometrics.createKeys = () => Promise.reject(coded(`${message}: ${mustBeEnrolled(apiLevel)}`, message));
      expect(await enrol()).toMatchObject({ reason: 'not-enrolled', detail: 'no-biometrics' });
    },
  );

  test('no key is made without a sensor, or after an abort', async () => {
    const { biometrics, enrol } = await setUp();
    const createKeys = vi.spyOn(biometrics, 'createKeys');
    expect(await enrol({ signal: AbortSignal.abort() })).toMatchObject({ reason: 'system-cancelled' });
    biometrics.isSensorAvailable = async () => ({ available: false });
    expect(await enrol()).toMatchObject({ reason: 'unsupported' });
    expect(createKeys).not.toHaveBeenCalled();
  });
});

describe('the one key of an app', () => {
  const other = generateKeyPairSync('rsa', { modulusLength: 2048 });

  test.each([false, true])(
    'once a second account has replaced it, the first is not-enrolled (%s)',
    async (isReleased) => {
      const { client, pay } = (await openBank()).signIn('ann', { isReleased });
      const biometrics = new Phone();
      await enrolReactNativeBiometrics({ client, biometrics, approval: 'right' });
      biometrics.createSignature = async ({ payload }) => ({
        success: true,
        signature: sign('sha256', Buffer.from(payload), other.privateKey).toString('base64'),
      });
      expect(await pay(createReactNativeBiometricsAdapter({ client, biometrics }))).toMatchObject({
        ending: 'not-enrolled',
        detail: 'key-replaced',
      });
    },
  );

  test.each(['request', 'reply'])(
    'stays after a lost %s, and the same code then enrols it',
    async (loses) => {
      const { client, network, pay } = await openBank(oneTimeCodes());
      const biometrics = new Phone();
      const createKeys = vi.spyOn(biometrics, 'createKeys');
      const enrol = () => enrolReactNativeBiometrics({ client, biometrics, approval: 'code-1' });
      network.carry = failingAt(/POST/, loses);
      await expect(enrol()).rejects.toMatchObject({ code: 'no-reply' });
      expect(biometrics.hasKey).toBe(true);
      network.carry = reliable;
      expect(await enrol()).toMatchObject({ ok: true });
      expect(createKeys).toHaveBeenCalledOnce();
      expect((await pay(createReactNativeBiometricsAdapter({ client, biometrics }))).ending).toBe(
        'submitted',
      );
    },
  );
});

describe('allowDeviceCredentials on Android', () => {
  test('offers no PIN, which could not release the key', async () => {
    const createSignature = vi.fn(new Phone().createSignature);
    expect((await payWith({ allowDeviceCredentials: true, createSignature })).ending).toBe('submitted');
    expect(createSignature.mock.calls).toMatchObject([[{ allowDeviceCredentials: false }]]);
  });

  test('a phone with only a PIN is told to add a finger', async () => {
    const { biometrics, enrol } = await setUp();
    const text = 'Error generating public private keys';
    const cause = 'java.lang.IllegalStateException: At least one biometric must be enrolled to create keys';
    biometrics.createKeys = () => Promise.reject(coded(`${text}: ${cause}`, text));
    expect(await enrol()).toMatchObject({ ok: false, reason: 'not-enrolled', detail: 'no-biometrics' });
  });
});
