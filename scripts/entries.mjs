// Each src/**/index.ts is an entry of the package, and so is each language pack.
// Run this file to list them all in package.json.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const folderEntries = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => posix.basename(path) === 'index.ts')
  .map(posix.dirname)
  .sort()
  .map((folder) => {
    const index = posix.join(folder, 'index');
    const portable = posix.join(folder, 'portable');
    return { folder, index, file: existsSync(`src/${portable}.ts`) ? portable : index };
  });

const languageEntries = readdirSync('src/screens/languages')
  .filter((name) => /^[a-z]{2}\.ts$/.test(name) && name !== 'en.ts')
  .sort()
  .map((name) => {
    const code = posix.basename(name, '.ts');
    const index = `screens/languages/${code}`;
    return { folder: `languages/${code}`, index, file: index };
  });

/** `folder` is the subpath. `file` is what runs outside Node: the folder's portable.ts, where it has one. */
export const entries = [...folderEntries, ...languageEntries];

/** The top-level folders that stand in for `exports` where a resolver ignores it. */
export const fallbackFolders = [...new Set(entries.map(({ folder }) => folder.split('/')[0]))].filter(
  (folder) => folder !== '.',
);

const listFormats = (file) => ({ import: `./dist/esm/${file}.js`, require: `./dist/cjs/${file}.js` });

export const packageExports = Object.fromEntries([
  ...entries.map(({ folder, index, file }) => [
    folder === '.' ? folder : `./${folder}`,
    {
      'react-native': `./dist/native/${file}.js`,
      ...(file !== index && { node: listFormats(index) }),
      ...listFormats(file),
    },
  ]),
  ['./package.json', './package.json'],
]);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  manifest.exports = packageExports;
  manifest.files = [...new Set([...manifest.files, ...fallbackFolders])].sort();
  writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
}
