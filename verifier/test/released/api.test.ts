import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../../test/support/compile.js';
import { dataFile, readData } from './host.js';
import { importEntry, releases } from './load-release.js';

const listEntries = (release) => Object.entries(readData('exports.json', release));

/** A program that imports every name of every entry. */
const importAll = (release) =>
  listEntries(release)
    .map(([entry, { values, types }], index) => {
      const names = [...values, ...types].map((name) => `${name} as ${name}${index}`);
      return `import type { ${names.join(', ')} } from '${entry}';`;
    })
    .join('\n');

test('the programs that were written against the releases still compile, and so does each exported name', () => {
  const programs = releases.flatMap((release) => [
    [`program-${release}.ts`, readFileSync(dataFile('program.ts', release), 'utf8')],
    [`names-${release}.ts`, importAll(release)],
  ]);
  expect(compile(Object.fromEntries(programs))).toBe('');
});

test.each(releases)('each function, class and constant that %s exported is still there', async (release) => {
  for (const [entry, { values }] of listEntries(release)) {
    const today = await importEntry('today', entry);
    expect(
      values.filter((name) => today[name] === undefined),
      entry,
    ).toEqual([]);
  }
});
