import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { runOnHermes } from '../support/hermes.js';
import { createProject, pack } from '../support/installing.js';
import { findTool } from '../support/tools.js';

const completed = `1 invalid
0 submitted undefined
1 submitted password
2 submitted custom
3 submitted device
4 submitted selfie`;

const asEsm = "import { createStepUp } from 'stepup-engine'; import { fiveLevels } from './five-levels.mjs';";

function createApp() {
  const project = createProject();
  cpSync('test/package/five-levels.js', join(project.folder, 'five-levels.mjs'));
  return project;
}

const app = createApp();
let tarball;
let installation;

beforeAll(() => {
  tarball = pack('.', app.folder);
  installation = app.install(tarball);
});
afterAll(app.remove);

async function bundle(ending) {
  const stdin = { contents: `${asEsm} fiveLevels(createStepUp).then(${ending});`, resolveDir: app.folder };
  const { outputFiles, metafile } = await build({ stdin, bundle: true, write: false, metafile: true });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

test('it installs without a conflict, and with one xstate, version 5', () => {
  // npm does remark on `prepare`, the script that builds a git install.
  expect(installation).not.toMatch(/warn(?! install-scripts)|ERESOLVE/i);
  const { packages } = JSON.parse(readFileSync(join(app.folder, 'package-lock.json'), 'utf8'));
  const xstates = Object.entries(packages).filter(([path]) => path.endsWith('node_modules/xstate'));
  expect(xstates.map(([, { version }]) => version[0])).toEqual(['5']);
});

test('publint and @arethetypeswrong/cli find nothing', () => {
  expect(app.run(findTool('package', '.bin/publint'), ['run', tarball, '--strict'])).toContain('All good');
  expect(app.run(findTool('package', '.bin/attw'), [tarball])).toContain('No problems found');
});

test('all five levels complete on Node as ESM', () => {
  expect(app.node('app.mjs', `${asEsm} console.log(await fiveLevels(createStepUp));`)).toBe(completed);
});

test('all five levels complete on Node as CommonJS, and every entry loads that way', () => {
  // An optional peer, which only `/react` needs.
  expect(existsSync(join(app.folder, 'node_modules/react'))).toBe(false);
  app.install('react');
  const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports);
  // `/react-native` needs its other optional peer, which does not run on Node. `test:react-native` loads that entry.
  const onNode = entries.filter((entry) => entry !== './react-native');
  const native = `try { require('stepup-engine/react-native'); } catch ({ message }) { console.log(message); }`;
  expect(app.node('native.cjs', native)).toContain("Cannot find module 'react-native'");
  const code = `for (const entry of ${JSON.stringify(onNode)}) require('stepup-engine' + entry.slice(1));
    import('./five-levels.mjs').then(({ fiveLevels }) => fiveLevels(require('stepup-engine').createStepUp)).then(console.log);`;
  // Node 20.19 can require() ESM, which would hide a dependency that has no CommonJS build.
  expect(app.node('app.cjs', code, ['--no-experimental-require-module'])).toBe(completed);
  for (const adapter of readdirSync('src/adapters', { withFileTypes: true }).filter((entry) =>
    entry.isDirectory(),
  )) {
    if (readdirSync(`src/adapters/${adapter.name}`).includes('index.ts'))
      expect(entries).toContain(`./adapters/${adapter.name}`);
  }
});

test('the main entry needs only xstate and zod, and no platform feature that React Native lacks', async () => {
  const { inputs, code } = await bundle('console.log');
  const packages = new Set(inputs.flatMap((path) => /.*node_modules\/([^/]+)/.exec(path)?.[1] ?? []));
  expect(packages).toEqual(new Set(['stepup-engine', 'xstate', 'zod']));
  expect(code).not.toMatch(
    /structuredClone|\bcrypto\b|AbortSignal\.|signal\.reason|throwIfAborted|\beval\(|new Function/,
  );
});

test('all five levels complete in Chromium under a CSP without unsafe-eval', async () => {
  const { code } = await bundle('(text) => { document.body.textContent = text; }');
  const probe = `window.violations = 0; addEventListener('securitypolicyviolation', () => violations++);
    window.tryEval = () => setTimeout(() => { try { eval('1'); } catch {} });`;
  const server = createServer(({ url }, response) => {
    const isScript = url === '/app.js';
    response.writeHead(200, {
      'content-type': isScript ? 'text/javascript' : 'text/html',
      'content-security-policy': "default-src 'self'",
    });
    response.end(isScript ? probe + code : '<!doctype html><body><script src="/app.js"></script>');
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const browser = await launchChromium();
  onTestFinished(() => browser.close().finally(() => server.close()));

  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await expect.poll(() => page.textContent('body'), { timeout: 30_000 }).toBe(completed);
  expect(await page.evaluate('violations')).toBe(0);
  // The policy is in force: it stops an eval of our own.
  await page.evaluate('tryEval()');
  await expect.poll(() => page.evaluate('violations'), { timeout: 30_000 }).toBe(1);
});

test('all five levels complete on Hermes, with the bare AbortController that React Native has', async () => {
  // This Hermes fires a timer at once, whatever its delay. No timeout is due in this run.
  const shims = `globalThis.console = { log: print, warn: print, error: print };
    globalThis.setTimeout = function () { return 1; };
    globalThis.clearTimeout = function () {};
    globalThis.AbortController = function () {
      var signal = (this.signal = { aborted: false });
      this.abort = function () { signal.aborted = true; };
    };`;
  const { code } = await bundle('print, (error) => print(error.stack)');
  expect(runOnHermes(shims + code)).toBe(completed);
});

test('the stepup command is installed', () => {
  const request = resolve('examples/requests/reference-sample.json');
  expect(app.run('node_modules/.bin/stepup', ['check', request])).toContain('Valid: 2 buttons');
});

test('the last commit installs from a git URL, and runs', () => {
  const fromGit = createApp();
  onTestFinished(fromGit.remove);
  const commit = fromGit.run('git', ['-C', process.cwd(), 'rev-parse', 'HEAD']);
  fromGit.install(`git+${pathToFileURL(process.cwd())}#${commit}`);
  expect(fromGit.node('app.mjs', `${asEsm} console.log(await fiveLevels(createStepUp));`)).toBe(completed);
  expect(readdirSync(join(fromGit.folder, 'node_modules/stepup-engine/dist/visualizer'))).toContain(
    'index.html',
  );
}, 900_000);
