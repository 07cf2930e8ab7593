// The native side of both key libraries, with real P-256 keys.
import { generateKeyPairSync, sign } from 'node:crypto';
import { NativeModules } from 'react-native';

export const keystore = {
  keys: new Map(),
  /** The titles that the system's prompt has shown. */
  prompts: [],
  /** Set it to end the next prompt with one of the library's codes. */
  nextError: undefined,
};

beforeEach(() => {
  Object.assign(keystore, { keys: new Map(), prompts: [], nextError: undefined });
});

const createCodedError = (code) => Object.assign(new Error(code), { code });

function createKey(alias) {
  if (keystore.keys.has(alias)) throw createCodedError('KEY_ALREADY_EXISTS');
  keystore.keys.set(alias, generateKeyPairSync('ec', { namedCurve: 'P-256' }));
}

function requireKey(alias) {
  if (!keystore.keys.has(alias)) throw createCodedError('PUBLIC_KEY_NOT_FOUND');
  return keystore.keys.get(alias);
}

const exportSpki = (alias) =>
  requireKey(alias).publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
const exportJwk = (alias) => requireKey(alias).publicKey.export({ format: 'jwk' });
const signWith = (alias, text) =>
  sign('sha256', Buffer.from(text), requireKey(alias).privateKey).toString('base64');

async function promptAndSign(alias, text, title) {
  if (!keystore.keys.has(alias)) return { success: false, errorCode: 'KEY_NOT_FOUND' };
  const errorCode = keystore.nextError;
  keystore.nextError = undefined;
  keystore.prompts.push(title);
  return errorCode ? { success: false, errorCode } : { success: true, signature: signWith(alias, text) };
}

NativeModules.ReactNativeBiometrics = {
  isSensorAvailable: async () => ({ available: true, isDeviceSecure: true }),
  getAllKeys: async (alias) => ({
    keys: keystore.keys.has(alias) ? [{ alias, publicKey: exportSpki(alias) }] : [],
  }),
  async createKeys(alias) {
    createKey(alias);
    return { publicKey: exportSpki(alias) };
  },
  deleteKeys: async (alias) => ({ success: keystore.keys.delete(alias) }),
  verifyKeySignatureWithOptions: promptAndSign,
  verifyKeySignatureWithEncoding: promptAndSign,
};

NativeModules.IoReactNativeCrypto = {
  async generate(tag) {
    createKey(tag);
    return exportJwk(tag);
  },
  getPublicKeyFixed: async (tag) => exportJwk(tag),
  signUTF8Text: async (text, tag) => signWith(tag, text),
  deletePublicKey: async (tag) => void keystore.keys.delete(tag),
};
