import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** These files run twice: on SQLite in the `unit` project, and on PostgreSQL in the `postgres` project. */
const databaseSuites = 'verifier/test/**/*.suite.ts';

/** Tests that need more than Node are named `*.<project>.test.ts` and have a command of their own. */
const defineProject = (name: string, { include = [] as string[], ...options } = {}) => ({
  extends: true as const,
  test: {
    name,
    include: [`{test,verifier,visualizer}/**/*.${name}.test.ts`, ...include],
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 600_000,
    ...options,
  },
});

const isSlow = ({ moduleId }: TestSpecification) =>
  Number(/verifier\/test\/(storage\/instances|face|network)|playground|inspect|flat-phone/.test(moduleId));

/** A fresh clone has no timings, and a slow file that starts last leaves the other cores idle. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  plugins: [
    {
      // Set under `test`, these would silently override `--maxWorkers` and `--sequence.shuffle.files`.
      name: 'defaults',
      configureVitest({ vitest: { config } }) {
        // One more than the cores, since some tests wait for a timer or a child process.
        config.maxWorkers ??= availableParallelism() + 1;
        if (config.sequence.sequencer === BaseSequencer) config.sequence.sequencer = SlowFirst;
      },
    },
  ],
  resolve: {
    // Tests import the packages by their public names, and run the source.
    alias: [
      { find: /^stepup-engine$/, replacement: here('src/index.ts') },
      { find: /^stepup-engine\/(.+)$/, replacement: here('src/$1/index.ts') },
      { find: /^stepup-verifier\/face$/, replacement: here('verifier/src/face-provider/index.ts') },
      { find: /^stepup-verifier\/(\w+)$/, replacement: here('verifier/src/$1/index.ts') },
      { find: /^stepup-verifier$/, replacement: here('verifier/src/index.ts') },
    ],
  },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{test,verifier,visualizer}/**/*.test.ts', databaseSuites],
          exclude: [...defaultExclude, '**/*.{browser,postgres,package}.test.ts'],
          provide: { database: 'sqlite' },
          isolate: false,
          setupFiles: ['test/support/cheap-scrypt.mjs', 'test/support/between-files.ts'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      defineProject('browser'),
      defineProject('postgres', {
        include: [databaseSuites],
        provide: { database: 'postgres' },
        isolate: false,
        setupFiles: ['test/support/between-files.ts'],
      }),
      defineProject('package', { globalSetup: ['test/support/tarball-folder.ts'] }),
    ],
  },
});
