// Tests the alias in docs/relid.md under Metro.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import reactNative from '@react-native/metro-config';
import expo from 'expo/metro-config.js';
import { bundle, withStandIn } from './bundle.mjs';

const page = readFileSync('node_modules/stepup-engine/docs/relid.md', 'utf8');
const [, snippet] = /```js\n(.*?)```/s.exec(page);

/** The resolver of `config`, after the documented lines. */
function addAlias(config) {
  runInNewContext(snippet, { config });
  return config.resolver;
}

function addAliasAndStandIn(config) {
  const resolver = addAlias(config);
  return { ...resolver, resolveRequest: withStandIn(resolver.resolveRequest) };
}

const apps = {
  'with an empty config': () => addAliasAndStandIn({}),
  'with React Native’s defaults': () => addAliasAndStandIn(reactNative.getDefaultConfig(process.cwd())),
  'with Expo’s defaults': () => addAliasAndStandIn(expo.getDefaultConfig(process.cwd())),
  // The stand-in is this app's own resolver, so the bundle works only if the alias keeps it.
  'with its own resolveRequest, and `exports` ignored': () =>
    addAlias({ resolver: { unstable_enablePackageExports: false, resolveRequest: withStandIn() } }),
};

const code = `import { NativeModules } from 'react-native';
  import RdnaClient, { RDNALoggingLevel } from 'react-native-rdna-client/src/index';
  import { RDNALDACapabilities } from 'react-native-rdna-client/src/rdnastruct';
  import { createStepUp } from 'stepup-engine';
  import { createRdnaClient, installRdnaClient } from 'stepup-engine/relid';
  const stepUp = createStepUp({ server: { getNotifications: async () => ({ notifications: [] }), submit() {} } });
  installRdnaClient(require('react-native'), createRdnaClient(stepUp));
  globalThis.found = [typeof NativeModules.RdnaClient.addListener, RDNALoggingLevel.RDNA_NO_LOGS, RDNALDACapabilities.RDNA_LDA_FACE].join();
  RdnaClient.getNotifications(0, '', 1, '', '');`;

for (const [how, createResolver] of Object.entries(apps)) {
  test(`an app written for REL-ID loads and hears its list, ${how}`, async () => {
    const emitter = new EventEmitter();
    const heard = new Promise((hear) => emitter.on('onGetNotifications', hear));
    const sandbox = { console, setTimeout, clearTimeout, AbortController, emitter };
    runInNewContext(await bundle(code, createResolver()), sandbox);
    assert.equal(sandbox.found, 'function,0,2');
    assert.equal(JSON.parse((await heard).response).pArgs.response.StatusCode, 100);
  });
}
