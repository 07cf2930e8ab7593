import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const useSource = {
  name: 'use-source',
  setup(bundler) {
    // Tests import the packages by their public names, and run the source.
    bundler.onResolve({ filter: /^stepup-(engine|verifier)(\/|$)/ }, ({ path }) => {
      const [name, ...entry] = path.replace(/\/face$/, '/face-provider').split('/');
      return { path: resolve(name === 'stepup-engine' ? 'src' : 'verifier/src', ...entry, 'index.ts') };
    });
    // Tests find their data beside their own files.
    bundler.onLoad({ filter: /\.(ts|mjs)$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      return {
        contents: source.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
        loader: 'ts',
      };
    });
  },
};

/**
 * Returns a function that evaluates one test file, with a fresh copy of all the project's code that it imports. The
 * libraries are loaded only once, and the code is compiled only once.
 */
export async function bundleTests(paths) {
  const importers = paths.map((path) => `'${path}': () => import('./${path}')`);
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    stdin: { contents: `setImporters({ ${importers.join(', ')} });`, resolveDir: '.' },
    write: false,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    ignoreAnnotations: true,
    plugins: [useSource],
  });
  const [{ text }] = outputFiles;
  const libraryImport = /^import\s[^;]*;$/gm;
  const file = `tests-${process.pid}.mjs`;
  await writeFile(
    file,
    `${text.match(libraryImport).join('\n')}
    export function evaluate(setImporters) {\n${text.replace(libraryImport, '')}\n}`,
  );
  const { evaluate } = await import(pathToFileURL(file));
  return async (path) => (await new Promise(evaluate))[path]();
}
