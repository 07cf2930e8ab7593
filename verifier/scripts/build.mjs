// Compiles the package to ESM, and turns what its entries reach of that into CommonJS under dist/cjs.
import { execSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { rollUpTypes } from './roll-up-types.mjs';

const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((entry) => entry.import ?? []);
const inCommonJs = (file) => file.replace('dist/', 'dist/cjs/');
const jose = 'dist/cjs/vendor/jose.js';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** File by file, so that the entries share one copy of each class. */
function toCommonJs(file) {
  const target = inCommonJs(file);
  const source = readFileSync(file, 'utf8');
  const shim = source.includes('import.meta.url')
    ? "const importMetaUrl = require('node:url').pathToFileURL(__filename).href;"
    : '';
  const { code } = transformSync(source, {
    sourcefile: file,
    format: 'cjs',
    platform: 'node',
    banner: `'use strict';${shim}`,
    define: { 'import.meta.url': 'importMetaUrl' },
    // Jest runs no `import()` without a flag.
    supported: { 'dynamic-import': false },
  });
  write(
    target,
    code.replace(/require\("jose(\/[^"]*)?"\)/g, `require("${posix.relative(posix.dirname(target), jose)}")`),
  );
}

rmSync('dist', { recursive: true, force: true });
execSync('tsc --noEmit false', { stdio: 'inherit' });
for (const file of Object.values(bin)) chmodSync(file, 0o755);

const declarations = entries.map((file) => file.replace(/\.js$/, '.d.ts'));
for (const [index, text] of rollUpTypes(declarations).entries()) {
  for (const file of [declarations[index], inCommonJs(declarations[index])]) write(file, text);
}

const { metafile } = buildSync({
  entryPoints: entries,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  metafile: true,
  write: false,
  outdir: 'dist',
});
for (const file of Object.keys(metafile.inputs)) toCommonJs(file);
write('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

// jose is ESM only, which neither Jest nor Node before 20.19 can require.
buildSync({ entryPoints: ['jose'], bundle: true, platform: 'node', format: 'cjs', outfile: jose });
const joseFolder = dirname(createRequire(import.meta.url).resolve('jose/package.json'));
cpSync(join(joseFolder, 'LICENSE.md'), 'dist/cjs/vendor/jose.LICENSE.md');
