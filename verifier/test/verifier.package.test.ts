import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join, resolve, sep } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createProject, pack } from '../../test/support/installing.js';
import { blocksOf, startCommand } from '../../test/support/reader.js';
import { findTool } from '../../test/support/tools.js';
import { requestWith } from './support/host.js';

const app = createProject();
const installed = (path) => join(app.folder, 'node_modules', path);
let tarball: string;

beforeAll(() => {
  tarball = pack('verifier', app.folder);
  // Without install scripts, so that nothing can be downloaded or compiled on the side.
  app.install('--ignore-scripts', tarball);
});
afterAll(app.remove);

test('it loads with no engine installed, and brings none of the face packages', () => {
  expect(app.node('load.mjs', "console.log(Object.keys(await import('stepup-verifier')).join());")).toBe(
    'VerifierError,basicAuth,createVerifier,isSignedBy,statementOf',
  );
  expect(
    ['stepup-engine', 'sharp', '@tensorflow', '@vladmandic'].filter((name) => existsSync(installed(name))),
  ).toEqual([]);
  for (const file of ['README.md', 'LICENSE', 'openapi.json'])
    expect(existsSync(installed(`stepup-verifier/${file}`)), file).toBe(true);
});

test('publint and @arethetypeswrong/cli find nothing', () => {
  expect(app.run(findTool('package', '.bin/publint'), ['run', tarball, '--strict'])).toContain('All good');
  expect(() => app.run(findTool('package', '.bin/attw'), [tarball])).not.toThrow();
});

const entries = ['', '/client', '/node', '/face'].map((path) => `stepup-verifier${path}`);

const usesOfTypes = `
  import { createVerifier, type StatusRecord } from 'stepup-verifier';
  import { createEnterpriseClient } from 'stepup-verifier/client';
  import { createFaceProvider } from 'stepup-verifier/face';
  import { toNodeHandler } from 'stepup-verifier/node';
  export type Used = [typeof createVerifier, typeof createEnterpriseClient, typeof createFaceProvider, StatusRecord];
  // @ts-expect-error
  toNodeHandler(1);`;

test("its types compile in a user's project, with library checks on", () => {
  writeFileSync(
    join(app.folder, 'types.mts'),
    "import { createVerifier, type StatusRecord } from 'stepup-verifier'; export type Used = [typeof createVerifier, StatusRecord];",
  );
  expect(
    app.run(resolve('node_modules/.bin/tsc'), ['--noEmit', '--strict', '--module', 'nodenext', 'types.mts']),
  ).toBe('');
});

/** A payment over HTTP, from the bank's request to a receipt that holds, with nothing but `require`. */
const payment = `
  const { generateKeyPairSync } = require('node:crypto');
  const { once } = require('node:events');
  const { createServer } = require('node:http');
  const { createVerifier } = require('stepup-verifier');
  const { createEnterpriseClient, verifyReceipt } = require('stepup-verifier/client');
  const { toNodeHandler } = require('stepup-verifier/node');

  async function pay() {
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const verifier = await createVerifier({
      database: 'pay.sqlite',
      authenticateEnterprise: () => 'bank',
      authenticateUser: () => 'ann',
      findUser: ({ userId }) => userId,
      receipts: { signingKeys: [privateKey.export({ type: 'pkcs8', format: 'pem' })] },
    });
    const server = createServer(toNodeHandler(verifier)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const url = 'http://127.0.0.1:' + server.address().port;
      const bank = createEnterpriseClient({ url, headers: {} });
      const { notification_uuid: id } = await bank.request(${JSON.stringify(requestWith())});
      await fetch(url + '/device/notifications/' + id + '/answer', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ action: 'STOP', idempotencyKey: 'k' }),
      });
      const jwks = await (await fetch(url + '/.well-known/jwks.json')).json();
      const { ok } = await verifyReceipt((await bank.receipt(id)).receipt, jwks);
      return (await bank.waitFor(id)).action_response + ' ' + ok;
    } finally {
      await verifier.close();
      server.close();
    }
  }`;

test('each entry gives CommonJS what it gives ESM, on a Node that cannot require ESM', () => {
  const flags = ['--no-experimental-require-module'];
  const keys = (load) =>
    entries.map((name) => `console.log(Object.keys(${load}('${name}')).sort().join());`).join('');
  expect(app.node('keys.cjs', keys('require'), flags)).toBe(app.node('keys.mjs', keys('await import')));
  expect(app.node('pay.cjs', `${payment}; pay().then(console.log);`, flags)).toBe('STOP true');
});

test.each([
  ['cjs', 'require'],
  ['cjs', 'import'],
  ['esm', 'import'],
])('esbuild can bundle it as %s, for a program that loads it with %s', (format, loader) => {
  const toImports = (code) => code.replace(/const (\{.*\}) = require\((.*)\);/g, 'import $1 from $2;');
  const program = `${loader === 'import' ? toImports(payment) : payment}; pay().then(console.log);`;
  const { outputFiles } = buildSync({
    stdin: { contents: program.replace('pay.sqlite', `${format}-${loader}.sqlite`), resolveDir: app.folder },
    bundle: true,
    platform: 'node',
    format,
    // SQLite's driver is native code, which no bundle can hold.
    external: ['@photostructure/sqlite'],
    write: false,
  });
  expect(app.node(format === 'esm' ? 'bundle.mjs' : 'bundle.cjs', outputFiles[0].text)).toBe('STOP true');
});

test.each([
  ['jose', 'dist/cjs/vendor/jose'],
  ['jsonc-parser', 'dist/cjs/vendor/jsonc-parser'],
  ['jsonc-parser', 'dist/vendor/jsonc-parser'],
])('the copy of %s in %s comes with its licence', (name, folder) => {
  expect(readFileSync(installed(`stepup-verifier/${folder}/LICENSE.md`), 'utf8')).toBe(
    readFileSync(`node_modules/${name}/LICENSE.md`, 'utf8'),
  );
});

test('the client loads no database driver and no server', () => {
  const code = "require('stepup-verifier/client'); console.log(Object.keys(require.cache).join('\\n'));";
  expect(app.node('client.cjs', code)).not.toMatch(/node_modules.(pg|kysely|hono|@photostructure)/);
});

test('its command runs', () => {
  expect(app.run(installed('.bin/stepup-verifier'), ['--help'])).toContain('Usage: stepup-verifier');
});

test('every link in its pages leads to a file that was installed', () => {
  const root = installed('stepup-verifier');
  const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
  const links = pages.flatMap((page) =>
    [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, file]) =>
      join(root, dirname(page), file),
    ),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((file) => !file.startsWith(root + sep) || !existsSync(file))).toEqual([]);
});

describe('in a CommonJS project with Jest 29 and TypeScript 5', () => {
  const old = createProject();
  beforeAll(() => old.install(tarball, 'jest@29', 'typescript@5', '@types/node@20'));
  afterAll(old.remove);
  const run = (name, ...args) => old.run(join(old.folder, 'node_modules/.bin', name), args);

  test('Jest runs it with no configuration', () => {
    writeFileSync(
      join(old.folder, 'pay.test.js'),
      `${payment}
      test('pays', async () => expect(await pay()).toBe('STOP true'), 60000);
      test('has a face provider', () => expect(require('stepup-verifier/face').createFaceProvider).toBeDefined());`,
    );
    expect(run('jest')).toMatch(/Tests: +2 passed/);
  });

  test.each([
    ['commonjs', 'node10'],
    ['node16', 'node16'],
    ['esnext', 'bundler'],
  ])('every entry has types for %s and %s, with library checks on', (module, resolution) => {
    writeFileSync(join(old.folder, 'types.ts'), usesOfTypes);
    const flags = `--noEmit --strict --esModuleInterop --target es2022 --types node --module ${module} --moduleResolution ${resolution}`;
    expect(run('tsc', ...flags.split(' '), 'types.ts')).toBe('');
  });
});

test("the README's server stores a request, and lists it for its user", async () => {
  const free = createServer();
  await once(free.listen(0, '127.0.0.1'), 'listening');
  const readme = readFileSync(installed('stepup-verifier/README.md'), 'utf8');
  const page = readme.replaceAll('8080', free.address().port);
  await once(free.close(), 'close');
  writeFileSync(join(app.folder, 'server.mjs'), blocksOf(page, 'ts')[0]);
  await startCommand('node server.mjs', app.folder).prints(/Listening/);
  const replies = app.run('sh', ['-ec', blocksOf(page, 'sh')[1]]);
  expect(replies).toMatch(/^{"response_code":0,"notification_uuid":"([\w-]+)"}.*"\1".*Send 840 EUR/s);
});
