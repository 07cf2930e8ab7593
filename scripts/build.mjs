// Compiles src/ to ESM and to CommonJS, and bundles it for React Native and for a page without a bundler.
import { execSync } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { buildForBrowser, bundleLitAsCommonJs } from './build-elements.mjs';
import { buildNative } from './build-native.mjs';
import { entries } from './entries.mjs';

function writeManifest(folder, manifest) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
}

for (const format of ['esm', 'cjs', 'native', 'browser'])
  rmSync(`dist/${format}`, { recursive: true, force: true });
for (const format of ['esm', 'cjs']) execSync(`tsc -p tsconfig.${format}.json`, { stdio: 'inherit' });
await buildNative(entries);
await bundleLitAsCommonJs('dist/cjs/elements');
await buildForBrowser('dist/browser');
for (const format of ['cjs', 'native'])
  writeManifest(`dist/${format}`, { type: 'commonjs', sideEffects: ['./elements/index.js'] });
chmodSync('dist/esm/cli/main.js', 0o755);

// A resolver that ignores `exports` looks for a folder named as the subpath.
for (const { folder, index, file } of entries.filter(({ folder }) => folder !== '.')) {
  const dist = posix.relative(folder, 'dist');
  writeManifest(folder, {
    main: `${dist}/cjs/${index}.js`,
    module: `${dist}/esm/${file}.js`,
    'react-native': `${dist}/native/${file}.js`,
    types: `${dist}/cjs/${index}.d.ts`,
  });
}
