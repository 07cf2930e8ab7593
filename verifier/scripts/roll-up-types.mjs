import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

/**
 * Gives each entry's declarations as one text, and deletes all others. As tsc leaves them they lead to our internals,
 * and from there to the types of zod, Kysely and Node, which a user's compiler would then have to accept.
 */
export function rollUpTypes(entries) {
  const files = entries.map((file) => resolve(file));
  const configs = files.map((file) =>
    ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: resolve('package.json'),
      configObject: {
        projectFolder: resolve('.'),
        mainEntryPointFilePath: file,
        newlineKind: 'lf',
        compiler: {
          overrideTsconfig: {
            compilerOptions: { module: 'nodenext', target: 'es2022', skipLibCheck: true, types: ['node'] },
            files,
          },
        },
        dtsRollup: { enabled: true, untrimmedFilePath: file.replace(/\.d\.ts$/, '.whole.d.ts') },
      },
    }),
  );
  const compilerState = CompilerState.create(configs[0]);
  const texts = configs.map((config) => {
    const messageCallback = (message) => {
      message.handled = message.logLevel !== 'error';
    };
    if (Extractor.invoke(config, { compilerState, messageCallback }).errorCount > 0)
      throw new Error(`Could not join the types of ${config.mainEntryPointFilePath}.`);
    return readFileSync(config.untrimmedFilePath, 'utf8');
  });
  for (const name of readdirSync('dist', { recursive: true }))
    if (name.endsWith('.d.ts')) rmSync(join('dist', name));
  return texts;
}
