import '../support/cheap-scrypt.mjs';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import { getFn, startTests } from '@vitest/runner';

// All that `vi` and `inject` need of a vitest worker.
globalThis.__vitest_worker__ = { metaEnv: process.env, config: {}, providedContext: { database: 'sqlite' } };
const { expect, vi } = await import('vitest');
// Tests may replace the global timers.
const { setInterval, clearInterval } = globalThis;

// vitest's own timeouts are off, because a busy machine can exceed them.
const config = {
  root: '.',
  setupFiles: [],
  sequence: { hooks: 'stack' },
  maxConcurrency: 1,
  testTimeout: 0,
  hookTimeout: 0,
  tags: [],
};

const listTests = (task) => (task.type === 'test' ? [task] : task.tasks.flatMap(listTests));
const readIdleMs = () => performance.eventLoopUtilization().idle;

/** Fails a test that waits in vain. Only the time with nothing to run counts, so a slow test never fails. */
function failIfHung(runTest, maxIdleMs) {
  const deadline = readIdleMs() + maxIdleMs;
  let timer;
  return new Promise((resolve, reject) => {
    timer = setInterval(() => readIdleMs() > deadline && reject(new Error('The test hangs.')), 25);
    Promise.resolve(runTest()).then(resolve, reject);
  }).finally(() => clearInterval(timer));
}

/** Runs the chosen tests of one file until one fails, and returns their results. A test's id starts with the path. */
export async function runFile(path, { importFile, maxIdleMs, isChosen = () => true, onTest }) {
  expect.extend({
    toMatchFileSnapshot: (text, file) => ({
      pass: text === readFileSync(resolve(dirname(path), file), 'utf8'),
      message: () => `The text differs from ${file}.`,
    }),
  });
  const ids = new Map();
  const results = [];
  const [file] = await startTests([path], {
    config,
    importFile: () => importFile(path),
    onCollected([file]) {
      const taken = new Set();
      for (const test of listTests(file)) {
        let id = `${path}: ${test.fullTestName}`;
        while (taken.has(id)) id += '+';
        taken.add(id);
        ids.set(test, id);
      }
      const prune = (task) => {
        if (task.type === 'test') return task.mode === 'run' && isChosen(ids.get(task));
        task.tasks = task.tasks.filter(prune);
        return task.tasks.length > 0;
      };
      prune(file);
    },
    onBeforeRunTask(test) {
      if (results.at(-1)?.failureMessage) test.mode = 'skip';
      onTest?.(ids.get(test));
    },
    runTask: (test) => failIfHung(getFn(test), maxIdleMs),
    onAfterRunTask(test) {
      onTest?.(undefined);
      const { state, duration = 0, errors } = test.result;
      const failure = state === 'fail' && { status: 1, failureMessage: errors[0].message || 'failed' };
      results.push({ id: ids.get(test), name: ids.get(test), timeSpentMs: duration, status: 0, ...failure });
    },
  });
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  vi.useRealTimers();

  // A file that cannot be loaded has no tests, so the failure goes under its path.
  const loadError = ids.size === 0 && file.result?.errors?.[0];
  if (!loadError) return results;
  return [{ id: path, name: path, timeSpentMs: 0, status: 1, failureMessage: loadError.message || 'failed' }];
}
