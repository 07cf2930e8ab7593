import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../support/compile.js';

const listPages = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);
const readPage = (path) => ({ path, text: readFileSync(path, 'utf8') });

const docs = ['docs', 'verifier/docs'].flatMap(listPages);
const pages = ['README.md', 'verifier/README.md', ...docs].map(readPage);
// Its code blocks include signatures, so reference.test.ts compiles its examples from the source.
const reference = listPages('docs/reference').map(readPage);

/** GitHub numbers a heading that repeats an earlier one. */
const anchorsOf = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)$/gm)]
    .map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
    .map((anchor, index, all) => {
      const repeats = all.slice(0, index).filter((earlier) => earlier === anchor).length;
      return repeats === 0 ? anchor : `${anchor}-${repeats}`;
    });

test('every code example compiles against the built packages', () => {
  const examples = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/^```(tsx?|js|javascript|typescript)\n(.*?)^```/gms)].map(
      ([, language, code], index) => [
        `${path.replaceAll('/', '-')}-${index + 1}.${language === 'tsx' ? 'tsx' : 'ts'}`,
        code,
      ],
    ),
  );
  expect(examples.length).toBeGreaterThan(10);
  expect(compile(Object.fromEntries(examples))).toBe('');
});

test('every link leads to a file and a heading that exist', () => {
  const broken = [...pages, ...reference].flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(path), file) : path;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(docs.filter((path) => !pages[0].text.includes(`(${path})`))).toEqual([]);
});
