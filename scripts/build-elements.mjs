// Builds the two forms of `stepup-engine/elements` that tsc cannot: one for a page without a bundler, and CommonJS.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

// Lit's build for Node also runs in a browser, and unlike the other one it can be imported where there is no document.
const useLitForNode = {
  name: 'lit-for-node',
  async resolveId(source, importer) {
    if (!source.startsWith('lit-html')) return undefined;
    const { id } = await this.resolve(source, importer);
    return id.replace(/(node_modules[\\/]lit-html)([\\/])(?!node[\\/])/, '$1$2node$2');
  },
};

/** The entries, and the passkey library's registration, which its index would otherwise draw into the first load. */
const outsideCore = /src.(methods|elements.index)|@simplewebauthn.*(Registration|index)/;

/** The licence of each package that the output holds. */
function collectLicences(output) {
  const ids = output.flatMap(({ moduleIds = [] }) => moduleIds).map((id) => id.replaceAll('\\', '/'));
  const folders = ids.flatMap((id) => id.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  return ['.', ...new Set(folders.sort())]
    .map((folder) => {
      const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      if (!file) throw new Error(`${name} is bundled, but has no licence file.`);
      return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
    })
    .join('\n---\n\n');
}

/** Writes self-contained ES modules to `dir`, and returns their chunks. */
export async function buildForBrowser(dir) {
  const { output } = await build({
    input: { elements: 'src/elements/index.ts', methods: 'src/methods/index.ts' },
    platform: 'browser',
    plugins: [useLitForNode],
    treeshake: { moduleSideEffects: [{ test: /@simplewebauthn/, sideEffects: false }] },
    preserveEntrySignatures: 'allow-extension',
    transform: { target: 'es2022' },
    output: {
      dir,
      format: 'esm',
      minify: true,
      comments: false,
      chunkFileNames: '[name]-[hash].js',
      postBanner: '/*! For licences, see LICENSES.txt. */',
      // One file compresses better than the many that lazy chunks would otherwise share with the entry.
      codeSplitting: {
        groups: [
          {
            name: 'core',
            tags: ['$initial'],
            test: (id) => !outsideCore.test(id),
            includeDependenciesRecursively: false,
          },
        ],
      },
    },
  });
  writeFileSync(`${dir}/LICENSES.txt`, collectLicences(output));
  return output;
}

/** Lit is ESM only, so a CommonJS build holds the part of it that we use. */
export async function bundleLitAsCommonJs(dir) {
  const { output } = await build({
    input: 'src/elements/lit.ts',
    plugins: [useLitForNode],
    output: { file: `${dir}/lit.js`, format: 'cjs', postBanner: '/*! For licences, see LICENSES.txt. */' },
  });
  writeFileSync(`${dir}/LICENSES.txt`, collectLicences(output));
}
