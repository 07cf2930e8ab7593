// Bundles the example as a release build does: Metro, then hermesc.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

const hermesMagic = 0x1f1903c103bc1fc6n;

for (const platform of ['android', 'ios']) {
  test(`the example compiles to Hermes bytecode for ${platform}`, () => {
    execFileSync(process.execPath, ['node_modules/expo/bin/cli', 'export', '--platform', platform], {
      env: { ...process.env, CI: '1', EXPO_OFFLINE: '1', EXPO_NO_TELEMETRY: '1' },
    });
    const { fileMetadata } = JSON.parse(readFileSync('dist/metadata.json', 'utf8'));
    const bytecode = readFileSync(`dist/${fileMetadata[platform].bundle}`);
    assert.equal(bytecode.readBigUInt64LE(), hermesMagic);
    assert.ok(bytecode.includes('selfieConfirmation'), 'The engine is not in the bundle.');
  });
}
