import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listEntries } from '../../scripts/reference/list-entries.mjs';
import { readApi } from '../../scripts/reference/read-api.mjs';
import { ts } from '../../scripts/reference/typescript.mjs';
import { compile } from '../support/compile.js';

const entries = listEntries();
const program = ts.createProgram(
  entries.map(({ declarations }) => declarations),
  { module: ts.ModuleKind.NodeNext, strict: true },
);
const exported = readApi(program, entries).items.filter(
  ({ isExported, comment }) => isExported && !comment.isDeprecated,
);
const nameOf = ({ home, name }) => `${home.specifier}: ${name}`;

const examples = ['src', 'verifier/src']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.tsx?$/.test(path))
  .flatMap((path) =>
    [...readFileSync(path, 'utf8').matchAll(/\* @example\b(.*?)(?=\* @|\*\/)/gs)].map(([, text], index) => ({
      name: `${path.replace(/\W/g, '-')}-${index + 1}`,
      blocks: [...text.replace(/^ *\* ?/gm, '').matchAll(/^```(tsx?|html)\n(.*?)^```/gms)],
    })),
  );

test('every exported name has a summary', () => {
  expect(exported.map(nameOf)).toContain('stepup-verifier/client: verifyReceipt');
  expect(exported.filter(({ comment }) => !comment.summary).map(nameOf)).toEqual([]);
});

test('every exported function has an example that uses it', () => {
  const functions = exported.filter(({ kind }) => kind === 'function');
  const lacksExample = ({ name, comment }) =>
    !comment.examples.some((example) => new RegExp(`\\b${name}[(<)]|<${name} `).test(example));
  expect(functions.length).toBeGreaterThan(50);
  expect(functions.filter(lacksExample).map(nameOf)).toEqual([]);
});

test('every @example is fenced as ts, tsx or html, so that none escapes the compiler', () => {
  expect(examples.filter(({ blocks }) => blocks.length === 0).map(({ name }) => name)).toEqual([]);
});

test('every @example in TypeScript compiles against the built packages', () => {
  const files = examples.flatMap(({ name, blocks }) =>
    blocks
      .filter(([, language]) => language !== 'html')
      .map(([, language, code], index) => [`${name}-${index + 1}.${language}`, code]),
  );
  const scope = readFileSync('test/docs/example-scope.d.ts', 'utf8');
  expect(files.length).toBeGreaterThan(50);
  expect(compile({ 'scope.d.ts': scope, ...Object.fromEntries(files) })).toBe('');
});
