// A Stryker test runner that keeps the libraries loaded, and first tries the tests that are likely to kill a mutant.
// Stryker's own runner for vitest loads everything anew for each mutant, which here would take hours.
//
// Its options are under `warm` in a Stryker config. `testFiles` has regular expressions for the paths of the test
// files, in the order in which to run them. `testsBySource` narrows them for some source files, also by regular
// expressions. `maxIdleMs` is how long a test may wait with nothing to do.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundleTests } from './bundle-tests.mjs';
import { runFile } from './run-file.mjs';

// Stryker enters its sandbox only after it has loaded this file.
const projectRoot = process.cwd();
globalThis.__stryker__ ??= {};
const stryker = globalThis.__stryker__;

const readPath = (testId) => testId.split(': ')[0];
const findFailure = (results) => results.find(({ failureMessage }) => failureMessage);

function findTestFiles(patterns) {
  const paths = ['test', 'verifier/test']
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /\.(test|suite)\.ts$/.test(path) && !/\.(browser|postgres|package)\.test/.test(path))
    .sort();
  return [...new Set(patterns.flatMap((pattern) => paths.filter((path) => path.match(pattern))))];
}

/** Returns the tests that killed mutants in the previous report, by source file and line. They only set the order. */
function readEarlierKillers(reportFile) {
  const killers = new Map();
  if (!existsSync(reportFile)) return killers;
  const { files, testFiles } = JSON.parse(readFileSync(reportFile, 'utf8'));
  const tests = Object.values(testFiles).flatMap(({ tests }) => tests);
  const names = new Map(tests.map(({ id, name }) => [id, name]));
  for (const [file, { mutants }] of Object.entries(files)) {
    for (const { location, killedBy = [] } of mutants) {
      // A report counts lines from 1, and a running mutant counts them from 0.
      const key = `${resolve(projectRoot, file)}:${location.start.line - 1}`;
      killers.set(key, [...(killers.get(key) ?? []), ...killedBy.flatMap((id) => names.get(id) ?? [])]);
    }
  }
  return killers;
}

class WarmRunner {
  static inject = ['options'];
  #options;
  #paths;
  #importFile;
  #earlierKillers;
  /** By source file, the latest first. */
  #killers = new Map();

  constructor(options) {
    this.#options = options;
  }

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    // A stray error may come from a timer of an earlier mutant, so it kills nothing.
    process.on('uncaughtException', () => {});
    this.#paths = findTestFiles(this.#options.warm.testFiles);
    this.#importFile = await bundleTests(this.#paths);
    this.#earlierKillers = readEarlierKillers(resolve(projectRoot, this.#options.jsonReporter.fileName));
  }

  async dryRun() {
    const mutantCoverage = { static: {}, perTest: {} };
    stryker.mutantCoverage = mutantCoverage;
    const tests = [];
    const onTest = (id) => Object.assign(stryker, { currentTestId: id });
    for (const path of this.#paths) tests.push(...(await this.#runFile(path, { onTest })));
    return { status: 'complete', tests, mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    const { id, fileName, location } = activeMutant;
    const neighbours = this.#killers.get(fileName) ?? [];
    const earlier = this.#earlierKillers.get(`${fileName}:${location.start.line}`) ?? [];
    const likely = [earlier, neighbours.slice(0, 2), neighbours];

    // The mutated code throws once it has run a hundred times as often as in the dry run.
    Object.assign(stryker, { activeMutant: id, hitCount: 0, hitLimit });
    const results = await this.#runUntilFailure(this.#listPaths(fileName), likely, testFilter);
    stryker.activeMutant = undefined;
    if (stryker.hitCount > hitLimit) return { status: 'timeout', reason: 'An endless loop.' };

    const nrOfTests = results.length;
    const failed = findFailure(results);
    if (!failed) return { status: 'survived', nrOfTests };
    // A test that also fails without the mutant has killed nothing.
    if (findFailure(await this.#runFile(readPath(failed.id), { isChosen: (test) => test === failed.id })))
      return { status: 'error', errorMessage: `Fails by itself: ${failed.id}` };
    this.#killers.set(fileName, [...new Set([failed.id, ...neighbours])]);
    const killedBy = this.#paths.includes(failed.id) ? [] : [failed.id];
    return { status: 'killed', killedBy, failureMessage: failed.failureMessage, nrOfTests };
  }

  #listPaths(sourceFile) {
    const scopes = Object.entries(this.#options.warm.testsBySource ?? {});
    const [, pattern = ''] = scopes.find(([source]) => sourceFile.match(source)) ?? [];
    return this.#paths.filter((path) => path.match(pattern));
  }

  /** Runs each group of likely killers, and then the other tests that cover the mutant. Without `covering`, all do. */
  async #runUntilFailure(paths, likely, covering) {
    const results = [];
    const tried = new Set();
    const isDue = (id) => !tried.has(id) && (covering?.includes(id) ?? true);
    const listFiles = (ids) => paths.filter((path) => ids.some((id) => readPath(id) === path && isDue(id)));
    // The rows of a table tend to fail together, so a sample of every file comes before the whole of any.
    let count = 0;
    const rounds = [
      ...likely.map((ids) => [ids, (id) => ids.includes(id)]),
      [covering ?? paths, () => count++ % 6 === 0],
      [covering ?? paths, () => true],
    ];
    for (const [ids, isInRound] of rounds) {
      for (const path of listFiles(ids)) {
        const ran = await this.#runFile(path, { isChosen: (id) => isDue(id) && isInRound(id) });
        for (const { id } of ran) tried.add(id);
        results.push(...ran);
        if (findFailure(ran)) return results;
      }
    }
    return results;
  }

  #runFile(path, options) {
    const { maxIdleMs } = this.#options.warm;
    return runFile(path, { importFile: this.#importFile, maxIdleMs, ...options });
  }
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'warm', injectableClass: WarmRunner }];
export const strykerValidationSchema = { properties: { warm: { type: 'object' } } };
