// The key libraries as their published JavaScript, Kotlin, Java and Swift behave, with real signatures.
import { generateKeyPairSync, sign } from 'node:crypto';
import { coded } from '../support/tap-level3.js';

const newPair = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });
const spkiOf = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
const signed = ({ privateKey }, text) => sign('sha256', Buffer.from(text), privateKey).toString('base64');

/** `addFinger` invalidates every key there is. */
function keyStore() {
  const store = new Map();
  return {
    store,
    addFinger() {
      for (const key of store.values()) key.isInvalid = true;
    },
  };
}

/** Android's own exception, which both React Native libraries quote. Its wording changed with Android 10. */
export const mustBeEnrolled = (apiLevel) =>
  `java.lang.IllegalStateException: At least one ${apiLevel < 29 ? 'fingerprint' : 'biometric'} must be enrolled to create keys requiring user authentication for every use`;

/**
 * @sbaiahmed1/react-native-biometrics 0.15. `hidesInvalid` is an Android that can no longer read such a key.
 * `failPrompt` makes an iPhone's prompt end with one of Apple's `LAError` codes.
 */
export function fakeBiometrics({ OS = 'ios', apiLevel = 34, hidesInvalid = false, hasFinger = true } = {}) {
  const { store, addFinger } = keyStore();
  let appleError;
  let isLockedOut = false;
  const biometrics = {
    async isSensorAvailable() {
      if (hasFinger && !isLockedOut) return { available: true, isDeviceSecure: true };
      const noFinger = OS === 'ios' ? 'BIOMETRY_NOT_ENROLLED' : 'BiometricErrorNoneEnrolled';
      return {
        available: false,
        isDeviceSecure: true,
        errorCode: isLockedOut ? 'BIOMETRY_LOCKOUT' : noFinger,
      };
    },
    async getAllKeys(alias) {
      const key = store.get(alias);
      return { keys: key && !(hidesInvalid && key.isInvalid) ? [{ alias, publicKey: spkiOf(key) }] : [] };
    },
    async createKeys(alias, type, strength, withScreenLock, failIfExists) {
      if (withScreenLock && OS === 'android' && apiLevel < 30)
        throw coded('CREATE_KEYS_ERROR', 'allowDeviceCredentials requires Android API 30+');
      if (failIfExists && store.has(alias)) throw coded('KEY_ALREADY_EXISTS');
      if (OS === 'android' && !withScreenLock && !hasFinger) {
        // The library recognises only the newer wording, and passes the older one on.
        const text =
          apiLevel < 29
            ? `Invalid key parameters: ${mustBeEnrolled(apiLevel)}`
            : 'At least one biometric must be enrolled';
        throw coded('CREATE_KEYS_ERROR', text);
      }
      store.set(alias, { ...newPair(), type, strength, withScreenLock });
      return { publicKey: spkiOf(store.get(alias)) };
    },
    async deleteKeys(alias) {
      store.delete(alias);
      return { success: true };
    },
    async signWithOptions({ keyAlias, data }) {
      const key = store.get(keyAlias);
      if (!key) return { success: false, errorCode: 'KEY_NOT_FOUND' };
      if (appleError) {
        isLockedOut = appleError === -8;
        // The library compares the code with the keychain's, finds no match and drops it.
        return {
          success: false,
          errorCode: 'SIGNATURE_CREATION_FAILED',
          error: 'Failed to create digital signature',
        };
      }
      if (!key.isInvalid) return { success: true, signature: signed(key, data) };
      if (OS === 'ios') return { success: false, errorCode: 'BIOMETRY_CURRENT_SET_CHANGED' };
      const error = 'Failed to verify signature: Key permanently invalidated';
      return { success: false, errorCode: 'SIGNATURE_CREATION_FAILED', error };
    },
  };
  const failPrompt = (code) => {
    appleError = code;
  };
  return { biometrics, platform: { OS }, store, addFinger, failPrompt };
}

/** @perfood/capacitor-crypto-api 8. */
export function fakeCryptoApi(platform = 'ios', { hasPasscode = true, isEmulator = false } = {}) {
  const { store, addFinger } = keyStore();
  const wrapped = (base64) => (platform === 'android' ? base64.replace(/.{1,76}/g, '$&\n') : base64);
  const loadKey = async ({ tag }) => (store.has(tag) ? { publicKey: wrapped(spkiOf(store.get(tag))) } : {});
  const cryptoApi = {
    async getBiometricsStatus() {
      if (hasPasscode) return { status: 'SUCCESS' };
      return { status: platform === 'ios' ? 'UNKNOWN' : 'NONE_ENROLLED' };
    },
    isDevicePasscodeSet: async () => ({ isDevicePasscodeSet: hasPasscode }),
    loadKey,
    generateKey({ tag, type }) {
      if (hasPasscode && !isEmulator && !store.has(tag)) store.set(tag, { ...newPair(), type });
      return loadKey({ tag });
    },
    deleteKey: async ({ tag }) => void store.delete(tag),
    async sign({ tag, data }) {
      const key = store.get(tag);
      if (!key && platform === 'android') return {};
      if (!key) throw coded('Key not found', 'signing_failed');
      if (key.isInvalid) throw new Error('CryptoAPIPlugin.sign: Error authenticating user');
      return { signature: wrapped(signed(key, data)) };
    },
  };
  return { cryptoApi, capacitor: { getPlatform: () => platform }, store, addFinger };
}

/**
 * @pagopa/io-react-native-crypto 1.2. `hardware` is what the phone's secure hardware can make: `P-256`, `RSA`, or
 * `none` as on an emulator. A test may change it, and `isLocked`, on `phone`.
 */
export function fakeCrypto({ OS = 'android', hardware = 'P-256' } = {}) {
  const store = new Map();
  const phone = { store, hardware, isLocked: false };
  const rejection = (name, userInfo = {}) =>
    Object.assign(coded(OS === 'ios' ? '-1' : name, name), { userInfo });
  const keyOf = (tag) => {
    if (store.has(tag) && !phone.isLocked) return store.get(tag);
    throw rejection('PUBLIC_KEY_NOT_FOUND');
  };
  return {
    phone,
    async generate(tag) {
      if (store.has(tag)) throw rejection('KEY_ALREADY_EXISTS');
      if (phone.hardware === 'none')
        throw OS === 'ios'
          ? rejection('WRONG_KEY_CONFIGURATION')
          : rejection('UNKNOWN_EXCEPTION', { error: '' });
      // The size of the RSA key does not matter here, and a small one is quick.
      store.set(
        tag,
        phone.hardware === 'RSA' ? generateKeyPairSync('rsa', { modulusLength: 512 }) : newPair(),
      );
    },
    getPublicKeyFixed: async (tag) => keyOf(tag).publicKey.export({ format: 'jwk' }),
    deleteKey: async (tag) => void store.delete(tag),
    sign: async (message, tag) => signed(keyOf(tag), message),
  };
}
