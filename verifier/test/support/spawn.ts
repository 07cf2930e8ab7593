import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { bundled } from '../../../test/support/bundle.js';
import { enterpriseAt, userAt } from './callers.js';

/** The built verifier in a process of its own, under a 256 MB heap, until the test ends. See server.mjs for `settings`. */
export async function spawn({ location }, settings = {}) {
  const child = fork(
    bundled(new URL('./server.mjs', import.meta.url)),
    [location, JSON.stringify(settings)],
    {
      execArgv: ['--max-old-space-size=256'],
    },
  );
  const exit = once(child, 'exit');
  const kill = () => child.kill('SIGKILL') && exit;
  onTestFinished(kill);
  const [port] = await Promise.race([once(child, 'message'), exit.then(() => [])]);
  expect(port, 'the port of the started instance').toBeDefined();
  const url = `http://127.0.0.1:${port}`;
  return { kill, url, bank: enterpriseAt(url), ann: userAt(url) };
}
