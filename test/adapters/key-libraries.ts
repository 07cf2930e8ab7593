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

/** @sbaiahmed1/react-native-biometrics 0.15. `hidesInvalid` is an Android that can no longer read such a key. */
export function fakeBiometrics({ OS = 'ios', apiLevel = 34, hidesInvalid = false } = {}) {
  const { store, addFinger } = keyStore();
  const biometrics = {
    isSensorAvailable: async () => ({ available: true, isDeviceSecure: true }),
    async getAllKeys(alias) {
      const key = store.get(alias);
      return { keys: key && !(hidesInvalid && key.isInvalid) ? [{ alias, publicKey: spkiOf(key) }] : [] };
    },
    async createKeys(alias, type, strength, withScreenLock, failIfExists) {
      if (withScreenLock && OS === 'android' && apiLevel < 30)
        throw coded('CREATE_KEYS_ERROR', 'allowDeviceCredentials requires Android API 30+');
      if (failIfExists && store.has(alias)) throw coded('KEY_ALREADY_EXISTS');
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
      if (!key.isInvalid) return { success: true, signature: signed(key, data) };
      if (OS === 'ios') return { success: false, errorCode: 'BIOMETRY_CURRENT_SET_CHANGED' };
      const error = 'Failed to verify signature: Key permanently invalidated';
      return { success: false, errorCode: 'SIGNATURE_CREATION_FAILED', error };
    },
  };
  return { biometrics, platform: { OS }, store, addFinger };
}

/** @perfood/capacitor-crypto-api 8. */
export function fakeCryptoApi(platform = 'ios') {
  const { store, addFinger } = keyStore();
  const wrapped = (base64) => (platform === 'android' ? base64.replace(/.{1,76}/g, '$&\n') : base64);
  const loadKey = async ({ tag }) => (store.has(tag) ? { publicKey: wrapped(spkiOf(store.get(tag))) } : {});
  const cryptoApi = {
    getBiometricsStatus: async () => ({ status: 'SUCCESS' }),
    loadKey,
    generateKey({ tag, type }) {
      if (!store.has(tag)) store.set(tag, { ...newPair(), type });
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

/** @pagopa/io-react-native-crypto 1.2. */
export function fakeCrypto() {
  const store = new Map();
  const keyOf = (tag) => {
    if (store.has(tag)) return store.get(tag);
    throw coded('PUBLIC_KEY_NOT_FOUND', 'PUBLIC_KEY_NOT_FOUND');
  };
  return {
    async generate(tag) {
      if (store.has(tag)) throw coded('KEY_ALREADY_EXISTS', 'KEY_ALREADY_EXISTS');
      store.set(tag, newPair());
    },
    getPublicKeyFixed: async (tag) => keyOf(tag).publicKey.export({ format: 'jwk' }),
    deleteKey: async (tag) => void store.delete(tag),
    sign: async (message, tag) => signed(keyOf(tag), message),
  };
}
