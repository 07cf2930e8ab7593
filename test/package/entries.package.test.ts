import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { entries, packageExports } from '../../scripts/entries.mjs';
import { createProject, pack } from '../support/installing.js';

const app = createProject();
const installed = join(app.folder, 'node_modules/stepup-engine');

beforeAll(() => {
  app.install(pack('.', app.folder));
});
afterAll(app.remove);

test('package.json lists every entry, as `node scripts/entries.mjs` writes it', () => {
  // As text, because the order of conditions decides which one wins.
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(JSON.stringify(exports, null, 2)).toBe(JSON.stringify(packageExports, null, 2));
});

test.each(entries)('$folder has each of its builds where `exports` is ignored', ({ folder }) => {
  const manifest = JSON.parse(readFileSync(join(installed, folder, 'package.json'), 'utf8'));
  for (const field of ['main', 'module', 'react-native', 'types'])
    expect(existsSync(join(installed, folder, manifest[field])), field).toBe(true);
});

test("every entry has types under React Native's condition", () => {
  const compilerOptions = {
    module: 'preserve',
    customConditions: ['react-native'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(app.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const lines = entries.map(
    ({ folder }, index) => `import * as entry${index} from '${join('stepup-engine', folder)}';
      export const hasNames${index}: [keyof typeof entry${index}] extends [never] ? false : true = true;`,
  );
  writeFileSync(join(app.folder, 'app.ts'), lines.join('\n'));
  expect(app.run(resolve('node_modules/.bin/tsc'), [])).toBe('');
});

test("the React Native build carries zod's licence", () => {
  const licence = readFileSync('node_modules/zod/LICENSE', 'utf8').trim();
  expect(readFileSync(join(installed, 'dist/native/LICENSE.zod'), 'utf8')).toContain(licence);
});
