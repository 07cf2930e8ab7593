import { createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
import { createExpoAdapter } from 'stepup-engine/adapters/expo';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { createReactNativeBiometricsAdapter } from 'stepup-engine/adapters/react-native-biometrics';
import { createReactNativeKeys } from 'stepup-engine/adapters/react-native-keys';
import { createSigningAdapter } from 'stepup-engine/adapters/signing';
import { createWebAuthnAdapter } from 'stepup-engine/adapters/webauthn';
import { buildNotification, checkAdapter } from 'stepup-engine/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { listen } from '../../verifier/test/support/start.js';
import { assertion, clientWith, stubWebAuthn } from './fakes.js';
import { fakeBiometrics, fakeCryptoApi } from './key-libraries.js';

afterEach(() => vi.unstubAllGlobals());

const signingOn = (keys) => ({
  adapter: createSigningAdapter({ keys, client: clientWith(), account: 'ann' }),
});

/** Each adapter on its library's own yes and no. `prompt.show` resolves whether the person was recognised. */
const rigs = {
  expo: (prompt) => ({
    adapter: createExpoAdapter({
      client: clientWith(),
      localAuthentication: {
        authenticateAsync: async () =>
          (await prompt.show()) ? { success: true } : { success: false, error: 'authentication_failed' },
        cancelAuthenticate: async () => prompt.dismiss(),
      },
    }),
    isHolding: prompt.isOpen,
  }),
  // The next four libraries cannot close a prompt, so there is no release to check.
  capacitor: (prompt) => ({
    adapter: createCapacitorAdapter({
      client: clientWith(),
      capacitor: { isNativePlatform: () => true },
      biometricAuth: {
        async authenticate() {
          if (!(await prompt.show()))
            throw Object.assign(new Error('No match'), { code: 'authenticationFailed' });
        },
      },
    }),
  }),
  'react-native-biometrics': (prompt) => ({
    adapter: createReactNativeBiometricsAdapter({
      client: clientWith(),
      biometrics: {
        isSensorAvailable: async () => ({ available: true }),
        biometricKeysExist: async () => ({ keysExist: true }),
        createSignature: async () =>
          (await prompt.show())
            ? { success: true, signature: 'AQID' }
            : { success: false, error: 'User cancellation' },
      },
    }),
  }),
  'react-native-keys'(prompt) {
    const phone = fakeBiometrics();
    phone.biometrics.getAllKeys = async (alias) => ({ keys: [{ alias, publicKey: 'AQID' }] });
    phone.biometrics.signWithOptions = async () =>
      (await prompt.show())
        ? { success: true, signature: 'AQID' }
        : { success: false, errorCode: 'USER_CANCEL' };
    return signingOn(createReactNativeKeys(phone));
  },
  'capacitor-keys'(prompt) {
    const phone = fakeCryptoApi();
    phone.cryptoApi.loadKey = async () => ({ publicKey: 'AQID' });
    phone.cryptoApi.sign = async () =>
      (await prompt.show()) ? { signature: 'AQID' } : Promise.reject(new Error('user_cancelled'));
    return signingOn(createCapacitorKeys(phone));
  },
  webauthn(prompt) {
    stubWebAuthn({
      async get({ signal }) {
        signal.addEventListener('abort', prompt.dismiss);
        if (await prompt.show()) return assertion;
        throw new DOMException('Refused', 'NotAllowedError');
      },
    });
    return { adapter: createWebAuthnAdapter({ client: clientWith() }), isHolding: prompt.isOpen };
  },
};

function promptThat(platform) {
  let [isOpen, sayYes] = [false, () => {}];
  return {
    async show() {
      if (platform === 'breaks') throw new Error('The native module crashed.');
      if (platform !== 'waits') return platform === 'passes';
      isOpen = true;
      return new Promise((resolve) => {
        sayYes = () => resolve(true);
      });
    },
    dismiss() {
      isOpen = false;
    },
    isOpen: () => isOpen,
    finish: () => sayYes(),
  };
}

test.each(Object.entries(rigs))('the %s adapter passes the conformance check', async (_, rigOn) => {
  const checks = await checkAdapter('device', ({ platform }) => {
    const prompt = promptThat(platform);
    return { ...rigOn(prompt), finish: prompt.finish };
  });
  expect(checks).toHaveLength(5);
});

test('the liveness-session adapter passes the conformance check', async () => {
  const checks = await checkAdapter('selfie', ({ call, platform }) => {
    const prompt = promptThat(platform);
    const ask = async (name, signal) => {
      if (name !== call) return { ok: true };
      signal.addEventListener('abort', prompt.dismiss);
      return (await prompt.show()) ? { ok: true } : { ok: false, reason: 'not-verified' };
    };
    const adapter = createLivenessSessionAdapter({
      client: {
        openLivenessSession: async () => ({ ok: true, nonce: 'the nonce', sessionId: 'one', settings: {} }),
        proveLivenessSession: ({ signal }) => ask('validate', signal),
      },
      run: ({ signal }) => ask('capture', signal),
    });
    return { adapter, finish: prompt.finish, isHolding: prompt.isOpen };
  });
  expect(checks).toHaveLength(10);
});

test.each([
  ['server', 21],
  ['password', 5],
])("the HTTP client's %s adapter passes the conformance check", async (kind, count) => {
  const passing = {
    ok: true,
    proof: 'p',
    notification_uuid: 'n',
    notifications: [buildNotification()],
    total: 1,
    serverTime: Date.now(),
    recorded: true,
    changed: true,
  };
  async function createRig({ call, platform }) {
    const open = new Set();
    let refusal = call === 'waitForChange' ? { ok: true, changed: false } : { ok: false, reason: 'expired' };
    const url = await listen((_, response) => {
      response.on('close', () => open.delete(response));
      if (platform === 'passes') response.end(JSON.stringify(passing));
      if (platform === 'refuses') response.writeHead(refusal.ok ? 200 : 403).end(JSON.stringify(refusal));
      if (platform === 'breaks') response.destroy();
      if (platform === 'waits') open.add(response);
    });
    return {
      adapter: createVerifierClient({ url })[kind],
      finish() {},
      isHolding: () => open.size > 0,
      leavePending() {
        refusal = { ok: true, recorded: false };
      },
    };
  }
  expect(await checkAdapter(kind, createRig, { patienceMs: 60_000 })).toHaveLength(count);
});
