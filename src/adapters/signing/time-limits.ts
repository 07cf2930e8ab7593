import { createKeyTimeoutMs, withTimeLimit } from '../key-store.js';
import type { DeviceKeys, SignerKeys } from './types.js';

/** Wraps the keys with a time limit on every call. */
export const withSignerTimeLimits = (keys: SignerKeys): SignerKeys => ({
  publicKey: (alias) => withTimeLimit('keys.publicKey', keys.publicKey(alias)),
  create: (alias) => withTimeLimit('keys.create', keys.create(alias), createKeyTimeoutMs),
  remove: (alias) => withTimeLimit('keys.remove', keys.remove(alias)),
  sign: (alias, text) => withTimeLimit('keys.sign', keys.sign(alias, text)),
});

/** Wraps the keys with a time limit on every call except `sign`, which waits for the person. */
export const withDeviceTimeLimits = (keys: DeviceKeys): DeviceKeys => ({
  check: () => withTimeLimit('keys.check', keys.check()),
  publicKey: (alias) => withTimeLimit('keys.publicKey', keys.publicKey(alias)),
  create: (alias) => withTimeLimit('keys.create', keys.create(alias), createKeyTimeoutMs),
  remove: (alias) => withTimeLimit('keys.remove', keys.remove(alias)),
  sign: (alias, text, prompt) => keys.sign(alias, text, prompt),
});
