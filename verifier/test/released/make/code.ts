// Freezes a release's own code, and lists its exports. It overwrites nothing.
// Usage: npx tsx verifier/test/released/make/code.ts COMMIT [FOLDER]
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { dataFile } from '../host.js';

const [commit, target = fileURLToPath(dataFile('', commit))] = process.argv.slice(2);
const checkout = mkdtempSync(join(tmpdir(), 'stepup-'));
const archive = execFileSync('git', ['archive', commit], { maxBuffer: 2 ** 30 });
execFileSync('tar', ['-x', '-C', checkout], { input: archive });
cpSync(new URL('libsql.ts', import.meta.url), join(checkout, 'libsql.ts'));

/** The names that one of the release's listings in api/ exports. */
function readExports(listing) {
  const text = readFileSync(join(checkout, 'api', listing), 'utf8');
  const find = (pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  return {
    values: [...find(/^export (?:function|class|const) (\w+)/gm), ...find(/^export (default) /gm)],
    types: [...find(/^export (?:interface|type) (\w+)/gm), ...find(/^export \{ \w+ as (\w+) \}/gm)],
  };
}

const entries = Object.fromEntries(
  readdirSync(join(checkout, 'api'))
    .sort()
    .map((listing) => [basename(listing, '.api.md').replaceAll('.', '/'), readExports(listing)]),
);

/** Gives the name and text of each file. Libraries stay outside, and so does the face provider with its worker. */
function bundle(name, source) {
  const own = Object.keys(entries).filter((entry) => entry.startsWith(name) && !entry.endsWith('/face'));
  const { outputFiles } = buildSync({
    absWorkingDir: checkout,
    entryPoints: own.map((entry) => ({
      in: `${entry.replace(name, source)}/index.ts`,
      out: entry.replaceAll('/', '.'),
    })),
    alias: { libsql: './libsql.ts' },
    packages: 'external',
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    outdir: 'out',
    outExtension: { '.js': '.mjs' },
    write: false,
  });
  return outputFiles.map(({ path, text }) => [basename(path), text]);
}

const files = [...bundle('stepup-engine', 'src'), ...bundle('stepup-verifier', 'verifier/src')];
rmSync(checkout, { recursive: true });

mkdirSync(target, { recursive: true });
const write = (name, content) => writeFileSync(join(target, name), content, { flag: 'wx' });
write('code.json.gz', gzipSync(JSON.stringify(Object.fromEntries(files)), { level: 9 }));
write('exports.json', `${JSON.stringify(entries, null, 2)}\n`);
