// Metro does not tree-shake, and would give an app all of zod. So React Native gets a build of its own, which
// holds only the zod that we use. Entries share chunks, so there is one StepUpError and one set of charts.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, posix } from 'node:path';
import { build } from 'rolldown';

const isBundled = (id) => id.startsWith('.') || isAbsolute(id) || /^zod(\/|$)/.test(id);

/** Metro would put every language that `import()` names into each app, so there an app imports the pack that it uses. */
const withoutLanguageLoaders = {
  name: 'without-language-loaders',
  load: (id) => (/screens[\\/]languages[\\/]loaders\.js$/.test(id) ? 'export const loaders = {};' : null),
};

/** Builds dist/native from dist/esm. It is CommonJS, which React Native's Jest preset loads as it is. */
export async function buildNative(entries) {
  const { version } = JSON.parse(readFileSync('node_modules/zod/package.json', 'utf8'));
  const notice = `/*! Holds parts of zod ${version}, under the MIT licence: see dist/native/LICENSE.zod. */`;
  const holdsZod = ({ moduleIds }) => moduleIds.some((id) => /node_modules[\\/]zod[\\/]/.test(id));

  const { output } = await build({
    input: Object.fromEntries(entries.map(({ file }) => [file, `dist/esm/${file}.js`])),
    external: (id) => !isBundled(id),
    platform: 'neutral',
    plugins: [withoutLanguageLoaders],
    // 'use client' means nothing to React Native.
    onLog: (level, log, print) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && print(level, log),
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir: 'dist/native',
      format: 'cjs',
      exports: 'named',
      esModule: true,
      strict: true,
      // An app's minifier cannot shorten the names that chunks share.
      minifyInternalExports: true,
      chunkFileNames: 'shared/[name].js',
      // Every app loads the main entry, and Metro adds code for each file. So what it imports is one file, apart
      // from the helpers that the inspector's entry needs without XState.
      codeSplitting: {
        groups: [
          { name: 'error', test: /esm[\\/]protocol[\\/](error|objects)\.js$/, priority: 1 },
          { name: 'engine', test: /dist[\\/]esm[\\/]index\.js$/ },
        ],
      },
      postBanner: (chunk) => (holdsZod(chunk) ? notice : ''),
    },
  });
  copyFileSync('node_modules/zod/LICENSE', 'dist/native/LICENSE.zod');

  // TypeScript looks for types beside the file that the `react-native` condition names.
  for (const { fileName, exports } of output.filter(({ isEntry }) => isEntry)) {
    const types = posix.relative(posix.dirname(`native/${fileName}`), `cjs/${fileName}`);
    const names = exports.includes('default') ? ['*', '{ default }'] : ['*'];
    writeFileSync(
      `dist/native/${fileName.replace(/\.js$/, '.d.ts')}`,
      names.map((name) => `export ${name} from '${types}';\n`).join(''),
    );
  }
}
