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

const coded = (code) => Object.assign(new Error(code), { code });

function create(alias) {
  if (keystore.keys.has(alias)) throw coded('KEY_ALREADY_EXISTS');
  keystore.keys.set(alias, generateKeyPairSync('ec', { namedCurve: 'P-256' }));
}

function keyOf(alias) {
  if (!keystore.keys.has(alias)) throw coded('PUBLIC_KEY_NOT_FOUND');
  return keystore.keys.get(alias);
}

const spkiOf = (alias) => keyOf(alias).publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
const jwkOf = (alias) => keyOf(alias).publicKey.export({ format: 'jwk' });
const signWith = (alias, text) =>
  sign('sha256', Buffer.from(text), keyOf(alias).privateKey).toString('base64');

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
    keys: keystore.keys.has(alias) ? [{ alias, publicKey: spkiOf(alias) }] : [],
  }),
  async createKeys(alias) {
    create(alias);
    return { publicKey: spkiOf(alias) };
  },
  deleteKeys: async (alias) => ({ success: keystore.keys.delete(alias) }),
  verifyKeySignatureWithOptions: promptAndSign,
  verifyKeySignatureWithEncoding: promptAndSign,
};

NativeModules.IoReactNativeCrypto = {
  async generate(tag) {
    create(tag);
    return jwkOf(tag);
  },
  getPublicKeyFixed: async (tag) => jwkOf(tag),
  signUTF8Text: async (text, tag) => signWith(tag, text),
  deletePublicKey: async (tag) => void keystore.keys.delete(tag),
};
