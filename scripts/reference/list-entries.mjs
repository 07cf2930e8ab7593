import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** Lists the entries of both packages. `fileName` names an entry's files in api/ and docs/reference/. */
export const listEntries = () =>
  ['.', 'verifier'].flatMap((folder) => {
    const { name, exports } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    return Object.entries(exports).flatMap(([subpath, target]) => {
      const file = target.import ?? target.default ?? target;
      if (!file.endsWith('.js')) return [];
      const specifier = `${name}${subpath.slice(1)}`;
      const declarations = resolve(folder, file.replace(/\.js$/, '.d.ts'));
      return { folder, specifier, fileName: specifier.replaceAll('/', '.'), declarations };
    });
  });
