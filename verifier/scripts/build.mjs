// Builds the package as ESM under dist, and as CommonJS under dist/cjs.
import { execSync } from 'node:child_process';
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { rollUpTypes } from './roll-up-types.mjs';

const require = createRequire(import.meta.url);
const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).filter((entry) => entry.import);
const toSourcePath = (file) => file.replace('./dist/verifier/', '').replace(/\.js$/, '.ts');
const toTypesPath = (file) => file.replace(/\.js$/, '.d.ts');

/** Its call of `require` must reach a host's bundler as it is written. */
const uncompiled = 'src/storage/provide-require.cjs';

/** Writes one file for each module, so that the entries share each class. `vendored` packages are copied in. */
async function compile({ input, dir, format, vendored }) {
  await build({
    input,
    platform: 'node',
    external: (id) =>
      id.endsWith('.cjs') || (!id.startsWith('.') && !isAbsolute(id) && !vendored.includes(id)),
    makeAbsoluteExternalsRelative: false,
    resolve: { mainFields: ['module', 'main'] },
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir,
      format,
      preserveModules: true,
      preserveModulesRoot: '..',
      // npm packs no folder that is named node_modules.
      entryFileNames: ({ name }) => `${name.replace(/^.*node_modules/, 'vendor')}.js`,
      esModule: true,
      strict: format === 'cjs',
      // Jest runs no `import()` without a flag.
      dynamicImportInCjs: false,
    },
  });
  copyFileSync(uncompiled, `${dir}/verifier/${uncompiled}`);
  for (const name of vendored) {
    const licence = require.resolve(`${name}/package.json`).replace(/package\.json$/, 'LICENSE.md');
    copyFileSync(licence, `${dir}/vendor/${name}/LICENSE.md`);
  }
}

rmSync('dist', { recursive: true, force: true });
execSync('tsc --noEmit false --emitDeclarationOnly', { stdio: 'inherit' });
const types = rollUpTypes(entries.map((entry) => toTypesPath(entry.import)));

const libraries = entries.map((entry) => toSourcePath(entry.import));
const programs = [...Object.values(bin).map(toSourcePath), 'src/face-provider/worker/main.ts'];
// The main file of jsonc-parser is UMD, whose `require` calls fail once a host has bundled its server.
await compile({ input: [...libraries, ...programs], dir: 'dist', format: 'esm', vendored: ['jsonc-parser'] });
// jose is ESM only, which neither Jest nor Node before 20.19 can require.
await compile({ input: libraries, dir: 'dist/cjs', format: 'cjs', vendored: ['jsonc-parser', 'jose'] });

writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');
for (const file of Object.values(bin)) chmodSync(file, 0o755);
for (const [index, entry] of entries.entries()) {
  for (const file of [entry.import, entry.require]) writeFileSync(toTypesPath(file), types[index]);
}
