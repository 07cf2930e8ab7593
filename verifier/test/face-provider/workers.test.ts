import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createFaceProvider } from 'stepup-verifier/face';
import { expect, onTestFinished, test, vi } from 'vitest';
import { patient, poses, signal, startProvider } from './selfies.js';

const enrolWith = (provider, changes) => provider.enrol({ frames: [poses.straight], signal, ...changes });
const endingOf = (check) =>
  check.then(
    ({ ok }) => (ok ? 'passed' : 'refused'),
    (error) => (error.name === 'FaceError' ? error.code : error.name),
  );
const hasExited = (worker) => worker.exitCode !== null || worker.signalCode !== null;
const nextTurn = () => new Promise(setImmediate);

// One test, because a worker takes a second to start.
test('a crash or a hang fails the check in hand, a death while idle fails none, and each gets a new worker', async () => {
  const { provider, workers } = await startProvider();
  async function twoChecksWhile(fault) {
    workers.at(-1).kill('SIGSTOP');
    const endings = [enrolWith(provider), enrolWith(provider)].map(endingOf);
    await nextTurn();
    fault();
    return Promise.all(endings);
  }

  expect(await twoChecksWhile(() => workers[0].kill('SIGKILL'))).toEqual(['worker-crashed', 'passed']);
  expect(workers).toHaveLength(2);

  workers[1].kill('SIGKILL');
  await once(workers[1], 'exit');
  expect(await endingOf(enrolWith(provider))).toBe('passed');

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  expect(await twoChecksWhile(() => vi.advanceTimersByTime(patient.timeoutMs))).toEqual([
    'timeout',
    'passed',
  ]);
  expect(workers.map(hasExited)).toEqual([true, true, true, false]);
});

test('a full queue refuses at once, and a check that is aborted gives up its place', async () => {
  const { provider, workers } = await startProvider({ maxQueue: 1 });
  const controller = new AbortController();
  workers[0].kill('SIGSTOP');
  const [running, waiting] = [enrolWith(provider), enrolWith(provider, { signal: controller.signal })].map(
    endingOf,
  );
  expect(await endingOf(enrolWith(provider))).toBe('busy');
  controller.abort();
  expect(await waiting).toBe('AbortError');
  const admitted = endingOf(enrolWith(provider));
  workers[0].kill('SIGCONT');
  expect([await running, await admitted]).toEqual(['passed', 'passed']);
});

test('a running check that is aborted stops after the frame in hand, and keeps its worker', async () => {
  const { provider, workers } = await startProvider();
  const controller = new AbortController();
  const send = vi.spyOn(workers[0], 'send');
  workers[0].once('message', () => controller.abort());
  const frames = Array(5).fill(poses.straight);
  expect(await endingOf(enrolWith(provider, { frames, signal: controller.signal }))).toBe('AbortError');
  expect(send).toHaveBeenCalledOnce();
  expect(await endingOf(enrolWith(provider))).toBe('passed');
  expect(workers).toHaveLength(1);
});

test('a second worker serves while the first is held up', async () => {
  const { provider, workers } = await startProvider({ workers: 2, maxQueue: 0 });
  workers[0].kill('SIGSTOP');
  const [held, served] = [enrolWith(provider), enrolWith(provider)].map(endingOf);
  expect(await served).toBe('passed');
  workers[0].kill('SIGCONT');
  expect(await held).toBe('passed');
});

test('close ends the worker, and fails running, waiting and later checks', async () => {
  const { provider, workers } = await startProvider();
  workers[0].kill('SIGSTOP');
  const endings = [enrolWith(provider), enrolWith(provider), enrolWith(provider)].map(endingOf);
  await nextTurn();
  await provider.close();
  endings.push(endingOf(enrolWith(provider)), endingOf(provider.ready()));
  expect(await Promise.all(endings)).toEqual(Array(5).fill('closed'));
  expect(workers.map(hasExited)).toEqual([true]);
});

test('a provider that is never closed lets its process end', () => {
  const code = `import('stepup-verifier/face').then((face) => face.createFaceProvider(${JSON.stringify(patient)}))
    .then(({ id }) => console.log(id))`;
  const { status, stdout } = spawnSync(process.execPath, ['-e', code], {
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect([status, stdout]).toEqual([0, 'stepup-face-1\n']);
});

test.each([
  [{ workers: 0 }, 'workers must be a whole number from 1 to 64, but is the number 0'],
  [{ maxQueue: '8' }, 'maxQueue must be a whole number from 0 to 1000, but is the string 8'],
  [{ timeoutMs: Infinity }, 'timeoutMs must be'],
  [{ modelDirectory: '' }, 'modelDirectory must be'],
  [{ lazy: 'false' }, 'lazy must be'],
])('%o is refused', async (options, message) => {
  await expect(createFaceProvider(options)).rejects.toMatchObject({
    code: 'invalid-options',
    message: expect.stringContaining(message),
  });
});
