// The mobile libraries are installed here and not in the checkout, where their peers would bring in Expo and React Native.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createProject, pack } from '../support/installing.js';

const libraries = [
  'expo-local-authentication@58.0.3',
  '@aparajita/capacitor-biometric-auth@10.0.0',
  'react-native-biometrics@3.0.1',
  '@sbaiahmed1/react-native-biometrics@0.15.1',
  '@perfood/capacitor-crypto-api@8.0.0',
  '@pagopa/io-react-native-crypto@1.2.5',
];

const project = createProject();
beforeAll(() =>
  project.install('--legacy-peer-deps', '--ignore-scripts', pack('.', project.folder), ...libraries),
);
afterAll(project.remove);

function compile(code) {
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noEmit: true,
    module: 'preserve',
    types: [],
    skipLibCheck: true,
  };
  writeFileSync(
    join(project.folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['app.ts'] }),
  );
  writeFileSync(join(project.folder, 'app.ts'), code);
  return project.run(process.execPath, [resolve('node_modules/typescript/bin/tsc')]);
}

// Each `@ts-expect-error` shows that the library's types were found: against `any` it would be unused, and fail.
test("the adapters take each library's own types, and ask only for options that it has", () => {
  const app = `
    import { BiometricAuth, type AuthenticateOptions, AndroidBiometryStrength } from '@aparajita/capacitor-biometric-auth';
    import { Capacitor } from '@capacitor/core';
    import * as LocalAuthentication from 'expo-local-authentication';
    import ReactNativeBiometrics from 'react-native-biometrics';
    import { type CapacitorPrompt, createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
    import { createExpoAdapter, type ExpoPrompt } from 'stepup-engine/adapters/expo';
    import { createVerifierClient } from 'stepup-engine/adapters/http';
    import {
      createReactNativeBiometricsAdapter, enrolReactNativeBiometrics, type ReactNativeBiometricsPrompt,
    } from 'stepup-engine/adapters/react-native-biometrics';

    const client = createVerifierClient({ url: '/' });
    const biometrics = new ReactNativeBiometrics();
    createExpoAdapter({ localAuthentication: LocalAuthentication, client });
    createCapacitorAdapter({
      biometricAuth: BiometricAuth,
      capacitor: Capacitor,
      prompt: () => ({ androidBiometryStrength: AndroidBiometryStrength.weak }),
    });
    createReactNativeBiometricsAdapter({ biometrics, client });
    enrolReactNativeBiometrics({ biometrics, client });

    declare function within<Theirs, Ours extends keyof Theirs>(): void;
    within<LocalAuthentication.LocalAuthenticationOptions, keyof ExpoPrompt>();
    within<AuthenticateOptions, keyof CapacitorPrompt>();
    within<Parameters<typeof biometrics.createSignature>[0], keyof ReactNativeBiometricsPrompt>();

    // @ts-expect-error
    createExpoAdapter({ localAuthentication: BiometricAuth });
    // @ts-expect-error
    createCapacitorAdapter({ biometricAuth: LocalAuthentication, capacitor: Capacitor });
    // @ts-expect-error
    createReactNativeBiometricsAdapter({ biometrics: ReactNativeBiometrics, client });
  `;
  expect(compile(app)).toBe('');
});

test("the key bindings take each library's own types", () => {
  const app = `
    import { Capacitor } from '@capacitor/core';
    import * as Crypto from '@pagopa/io-react-native-crypto';
    import { CryptoApi } from '@perfood/capacitor-crypto-api';
    import * as Biometrics from '@sbaiahmed1/react-native-biometrics';
    import { createCapacitorKeys } from 'stepup-engine/adapters/capacitor-keys';
    import { createVerifierClient } from 'stepup-engine/adapters/http';
    import { createReactNativeKeys, type ReactNativeKeysOptions } from 'stepup-engine/adapters/react-native-keys';
    import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
    import { createSigningAdapter } from 'stepup-engine/adapters/signing';

    const [account, platform] = ['ann', { OS: 'ios' }] as const;
    const client = createVerifierClient({ url: '/', signer: createReactNativeSigner({ crypto: Crypto, account }) });
    createSigningAdapter({ keys: createReactNativeKeys({ biometrics: Biometrics, platform }), client, account });
    createSigningAdapter({ keys: createCapacitorKeys({ cryptoApi: CryptoApi, capacitor: Capacitor }), client, account });

    declare function within<Theirs, Ours extends keyof Theirs>(): void;
    within<Biometrics.SignatureOptions, keyof Parameters<ReactNativeKeysOptions['biometrics']['signWithOptions']>[0]>();
    within<Biometrics.BiometricSensorInfo, 'biometricStrength' | 'isDeviceSecure' | 'errorCode'>();
    within<Biometrics.SignatureResult, 'signature' | 'errorCode' | 'error'>();

    // @ts-expect-error
    createReactNativeKeys({ biometrics: Crypto, platform });
    // @ts-expect-error
    createCapacitorKeys({ cryptoApi: Biometrics, capacitor: Capacitor });
    // @ts-expect-error
    createReactNativeSigner({ crypto: CryptoApi, account });
  `;
  expect(compile(app)).toBe('');
});

test('every error code in the published types is mapped', () => {
  const read = (file) => readFileSync(join(project.folder, 'node_modules', file), 'utf8');
  const codesIn = (file, declaration) =>
    read(file)
      .match(declaration)[1]
      .match(/(?<=['"])\w+(?=['"])/g);
  const published = {
    expo: codesIn(
      'expo-local-authentication/build/LocalAuthentication.types.d.ts',
      /LocalAuthenticationError = (.*);/,
    ),
    capacitor: codesIn(
      '@aparajita/capacitor-biometric-auth/dist/esm/definitions.d.ts',
      /enum BiometryErrorType \{([^}]*)/,
    ),
  };
  expect(published).toMatchObject({ expo: { length: 14 }, capacitor: { length: 12 } });

  // An unmapped code throws, which ends the script.
  const script = `
    import { createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
    import { createExpoAdapter } from 'stepup-engine/adapters/expo';
    const { expo, capacitor } = ${JSON.stringify(published)};
    const adapters = [
      ...expo.map((error) => createExpoAdapter({ localAuthentication: { authenticateAsync: async () => ({ success: false, error }) } })),
      ...capacitor.map((code) => createCapacitorAdapter({
        biometricAuth: { authenticate: () => Promise.reject({ code }) },
        capacitor: { isNativePlatform: () => true },
      })),
    ];
    const call = () => ({ notification: { messages: [], actions: [] }, action: { label: 'Pay' }, signal: new AbortController().signal });
    const results = await Promise.all(adapters.map((adapter) => adapter.authenticate(call())));
    console.log(results.filter(({ ok, reason }) => ok === false && reason).length);
  `;
  expect(project.node('codes.mjs', script)).toBe('26');
});

test('no shipped adapter declaration imports a package other than xstate', () => {
  const folder = join(project.folder, 'node_modules/stepup-engine/dist/esm/adapters');
  const declarations = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.d.ts'));
  expect(declarations).toContain(join('expo', 'index.d.ts'));
  const importing = declarations.filter((file) =>
    /(^(import|export) .*from |import\()['"](?!\.|xstate['"])/m.test(
      readFileSync(join(folder, file), 'utf8'),
    ),
  );
  expect(importing).toEqual([]);
});
