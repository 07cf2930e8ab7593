// Lists the public API of both packages under api/, and renders docs/reference/, from their built declarations.
// Fails where either differs from the committed files; with --write, rewrites them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { listEntries } from './reference/list-entries.mjs';
import { renderReference } from './reference/render-reference.mjs';

const entries = listEntries();

const silent = { default: { logLevel: 'none' } };
const configs = entries.map(({ folder, fileName, declarations }) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve(folder, 'package.json'),
    configObject: {
      projectFolder: resolve(folder),
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', target: 'es2022', strict: true, skipLibCheck: true },
          files: [declarations],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: fileName,
        reportFolder: resolve('api'),
        reportTempFolder: resolve('reports/api'),
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: silent,
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  }),
);

mkdirSync('api', { recursive: true });
const localBuild = process.argv.includes('--write');
const compilerState = CompilerState.create(configs[0], {
  additionalEntryPoints: entries.map(({ declarations }) => declarations),
});
for (const config of configs) {
  const { succeeded } = Extractor.invoke(config, {
    compilerState,
    localBuild,
    printApiReportDiff: !localBuild,
    messageCallback(message) {
      message.handled = ['console-preamble', 'console-compiler-version-notice'].includes(message.messageId);
    },
  });
  if (!succeeded) process.exitCode = 1;
}

const reference = renderReference(compilerState.program, entries);
mkdirSync('docs/reference', { recursive: true });
for (const name of new Set([...reference.keys(), ...readdirSync('docs/reference')])) {
  const path = `docs/reference/${name}`;
  const text = reference.get(name);
  if (text === (existsSync(path) ? readFileSync(path, 'utf8') : undefined)) continue;
  if (!localBuild) {
    console.error(`${path} is stale.`);
    process.exitCode = 1;
  } else if (text === undefined) rmSync(path);
  else writeFileSync(path, text);
}

console.log(
  process.exitCode
    ? 'The public API or its TSDoc changed. If that is meant, run: npm run build && npm run api -- --write'
    : `${configs.length} entries are as listed in api/ and docs/reference/.`,
);
