// A Stryker test runner that keeps the libraries loaded, and tries first the tests that killed a mutant's neighbours.
// Stryker's own runner for vitest loads them anew for each mutant, which here would take hours.
import '../../../test/support/cheap-scrypt.mjs';
import { readdir, readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { startTests } from '@vitest/runner';
import { build } from 'esbuild';

// All that `vi.stubEnv` and `inject` need of a vitest worker.
globalThis.__vitest_worker__ = { metaEnv: process.env, config: {}, providedContext: { database: 'sqlite' } };
globalThis.__stryker__ ??= {};
const stryker = globalThis.__stryker__;
// Relative, because Stryker enters its sandbox only after it has loaded this file.
const bundle = `tests-${process.pid}.mjs`;
const config = {
  root: '.',
  setupFiles: [],
  sequence: { hooks: 'stack' },
  maxConcurrency: 1,
  testTimeout: 6000,
  hookTimeout: 6000,
  tags: [],
};
let loads = 0;

const testsIn = (task) => (task.type === 'test' ? [task] : task.tasks.flatMap(testsIn));

/** Loads the project's own code anew, and runs the tests that `choose` returns until one fails. */
async function run(activeMutant, choose = (ids) => ids) {
  Object.assign(stryker, {
    activeMutant,
    currentTestId: undefined,
    mutantCoverage: { static: {}, perTest: {} },
  });
  const results = [];
  const ids = new Map();
  const [file] = await startTests([bundle], {
    config,
    importFile: () => import(`${pathToFileURL(bundle)}?${loads++}`),
    onCollected([file]) {
      const tests = testsIn(file);
      for (const [index, test] of tests.entries()) ids.set(test, String(index));
      file.tasks = choose([...ids.values()]).map((id) => tests[id]);
    },
    onBeforeRunTask(test) {
      if (results.some(({ failureMessage }) => failureMessage)) test.mode = 'skip';
      stryker.currentTestId = ids.get(test);
    },
    onAfterRunTask(test) {
      const { state, duration = 0, errors } = test.result;
      const failure = state === 'fail' && { status: 1, failureMessage: errors[0].message || 'failed' };
      results.push({
        id: ids.get(test),
        name: test.fullTestName ?? test.name,
        timeSpentMs: duration,
        status: 0,
        ...failure,
      });
    },
  });
  return {
    results,
    failed: results.find(({ failureMessage }) => failureMessage),
    loadError: file.result?.errors?.[0],
  };
}

/** The tests find their data beside their own files. */
const keepOwnUrls = {
  name: 'keep-own-urls',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.(ts|mjs)$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replaceAll(
        'import.meta.url',
        JSON.stringify(pathToFileURL(path)),
      ),
      loader: 'ts',
    })),
};

/** The tests of the mutated folders, and the other tests that their code can break. */
const testFilePatterns = [
  /^(taps|password|device|locks|receipts)\/[\w-]+\.(test|suite)\.ts$/,
  /^(credentials|enrolment|selfie)\/[\w-]+\.suite\.ts$/,
  /(^|\/)(openapi|options)\.test\.ts$/,
];

/** Returns the source of a module that imports each of those files. */
async function buildEntrySource() {
  const paths = await readdir('verifier/test', { recursive: true });
  return paths
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => testFilePatterns.some((pattern) => pattern.test(path)))
    .sort()
    .map((path) => `import './${path}';`)
    .join('\n');
}

class WarmRunner {
  /** By source file, the latest first. */
  #killers = new Map();

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    await build({
      absWorkingDir: process.cwd(),
      stdin: { contents: await buildEntrySource(), resolveDir: 'verifier/test' },
      outfile: bundle,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      ignoreAnnotations: true,
      plugins: [keepOwnUrls],
      alias: {
        'stepup-engine': './src/index.ts',
        'stepup-engine/adapters/http': './src/adapters/http/index.ts',
        'stepup-verifier': './verifier/src/index.ts',
        'stepup-verifier/client': './verifier/src/client/index.ts',
      },
    });
  }

  async dryRun() {
    const { results, loadError } = await run(undefined);
    if (loadError) return { status: 'error', errorMessage: loadError.stack };
    return { status: 'complete', tests: results, mutantCoverage: stryker.mutantCoverage };
  }

  async mutantRun({ activeMutant: { id, fileName }, testFilter }) {
    const killers = this.#killers.get(fileName) ?? [];
    const { results, failed, loadError } = await run(id, (all) => {
      const covering = testFilter ?? all;
      return [...new Set([...killers.filter((killer) => covering.includes(killer)), ...covering])];
    });
    const nrOfTests = results.length;
    if (loadError) return { status: 'killed', killedBy: [], failureMessage: loadError.message, nrOfTests };
    if (!failed) return { status: 'survived', nrOfTests };
    // A test that also fails without the mutant, as one can on a busy machine, has killed nothing.
    if ((await run(undefined, () => [failed.id])).failed)
      return { status: 'error', errorMessage: `Fails by itself: ${failed.name}` };
    this.#killers.set(fileName, [...new Set([failed.id, ...killers])]);
    return { status: 'killed', killedBy: [failed.id], failureMessage: failed.failureMessage, nrOfTests };
  }
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'warm', injectableClass: WarmRunner }];
