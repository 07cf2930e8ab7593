// Both packed packages on Node 24, which comes from npm.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readData } from '../../verifier/test/released/host.js';
import { bundled } from '../support/bundle.js';
import { still } from '../support/face-media.js';
import { createProject, pack } from '../support/installing.js';

const app = createProject();
const runtime = `node-linux-${process.arch}`;
const node24 = (...args) => app.run(join(app.folder, 'node_modules', runtime, 'bin/node'), args);

beforeAll(() => {
  app.install(pack('.', app.folder), pack('verifier', app.folder), 'react', `${runtime}@24`);
  expect(node24('--version')).toMatch(/^v24\./);
});
afterAll(app.remove);

test.each(['.', 'verifier'])(
  'every entry of the package in %s loads both ways, with no warning',
  (folder) => {
    const { name, exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const entries = Object.keys(exports)
      // React Native does not run on Node, so `test:react-native` loads that entry.
      .filter((entry) => !entry.endsWith('.json') && entry !== './react-native')
      .map((entry) => name + entry.slice(1));
    const loadAll = (load) =>
      `for (const entry of ${JSON.stringify(entries)}) ${load}(entry); console.log('loaded');`;
    expect(node24('--input-type=module', '-e', loadAll('await import'))).toBe('loaded');
    expect(node24('--input-type=commonjs', '-e', loadAll('require'))).toBe('loaded');
  },
);

test('an app enrols, and completes all five levels against a verifier on SQLite', () => {
  cpSync(
    bundled(new URL('../../verifier/test/released/run-app.ts', import.meta.url)),
    join(app.folder, 'app.mjs'),
  );
  const endingsOf = (seen) =>
    Object.values(seen).flatMap(({ outcome, record }) =>
      outcome ? [[outcome.authlevel, outcome.status, outcome.reason, record.status, record.proof_type]] : [],
    );
  expect(endingsOf(JSON.parse(node24('app.mjs')))).toEqual(endingsOf(readData('traffic.json').seen));
});

test('the stepup command runs', () => {
  const request = resolve('examples/requests/reference-sample.json');
  expect(node24('node_modules/.bin/stepup', 'check', request)).toContain('Valid: 2 buttons');
});

// From the checkout, which has the optional face packages.
test('the face provider makes a template', () => {
  writeFileSync(join(app.folder, 'face.jpg'), still('franck_01829'));
  const code = `import { readFileSync } from 'node:fs';
    import { createFaceProvider } from '${pathToFileURL('verifier/dist/verifier/src/face-provider/index.js')}';
    const provider = await createFaceProvider({ timeoutMs: 100_000 });
    const { ok } = await provider.enrol({ frames: [readFileSync('face.jpg')], signal: new AbortController().signal });
    console.log(String(ok));`;
  writeFileSync(join(app.folder, 'face.mjs'), code);
  expect(node24('face.mjs')).toBe('true');
});
