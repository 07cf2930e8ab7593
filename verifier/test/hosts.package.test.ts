// The packed verifier on the hosts of docs/mounting.md.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createProject, pack } from '../../test/support/installing.js';
import { enterpriseAt, userAt } from './support/callers.js';
import { requestWith } from './support/host.js';
import { eventually, receiver } from './support/start.js';

const [tools, app] = [createProject(), createProject()];
const inApp = (path) => join(app.folder, path);
const pnpm = (...args) =>
  app.run(join(tools.folder, 'node_modules/.bin/pnpm'), [
    ...args,
    '--store-dir',
    join(tools.folder, 'store'),
  ]);

// Every test here runs on what pnpm installed, whose layout hides any dependency that is not declared.
beforeAll(() => {
  tools.install('--ignore-scripts', 'pnpm@12');
  const [, flag] = /^pnpm add stepup-verifier '(.*)'$/m.exec(
    readFileSync('verifier/docs/mounting.md', 'utf8'),
  );
  pnpm('add', pack('verifier', tools.folder), flag);
});
afterAll(() => [tools, app].map(({ remove }) => remove()));

const answerOnce = `
  import { createVerifier } from 'stepup-verifier';

  async function answerOnce(database) {
    const verifier = await createVerifier({
      database,
      authenticateEnterprise: () => 'bank',
      authenticateUser: () => 'ann',
      findUser: ({ userId }) => userId,
    });
    const call = async (path, body) => {
      const init = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
      return (await verifier.fetch(new Request('http://localhost' + path, init))).json();
    };
    const { notification_uuid: id } = await call('/generateRVN.htm', ${JSON.stringify(requestWith())});
    await call('/device/notifications/' + id + '/answer', { action: 'STOP', idempotencyKey: 'k' });
    console.log((await call('/getRVNStatus.htm/' + id)).action_response, typeof globalThis.require);
    await verifier.close();
  }
  answerOnce(process.env.DATABASE_URL);`;

const withPostgres = resolve('scripts/with-postgres.sh');
const runOnSqlite = (file) => app.run('env', [`DATABASE_URL=${file}.sqlite`, process.execPath, file]);

test("after the manual's pnpm command, a later install also ends well, and the verifier runs", () => {
  pnpm('install', '--frozen-lockfile');
  writeFileSync(inApp('plain.mjs'), answerOnce);
  expect(runOnSqlite('plain.mjs')).toBe('STOP undefined');
  expect(app.run(withPostgres, [process.execPath, 'plain.mjs'])).toBe('STOP undefined');
});

describe.each([
  ['esm', 'bundle.mjs'],
  ['cjs', 'bundle.cjs'],
])('an esbuild bundle as %s', (format, file) => {
  const bundle = (folder) =>
    buildSync({
      stdin: { contents: answerOnce, resolveDir: app.folder },
      bundle: true,
      minify: true,
      platform: 'node',
      format,
      external: ['@photostructure/sqlite'],
      outfile: join(folder, file),
    });

  test('runs on PostgreSQL with no node_modules', () => {
    const bare = createProject();
    onTestFinished(bare.remove);
    bundle(bare.folder);
    expect(bare.run(withPostgres, [process.execPath, file])).toMatch(/^STOP /);
  });

  test("runs on SQLite beside SQLite's driver", () => {
    // pnpm keeps the packages that the app did not ask for in here.
    const folder = inApp('node_modules/.pnpm');
    bundle(folder);
    expect(runOnSqlite(join(folder, file))).toBe('STOP undefined');
  });
});

describe('a process that is stopped after each reply', () => {
  /** Makes a request and answers it. Resolves how many pushes and callbacks had arrived at each of the two stops. */
  async function countArrivals(mode) {
    const [pushes, callbacks] = [await receiver(), await receiver()];
    copyFileSync(new URL('./support/short-lived-host.mjs', import.meta.url), inApp('host.mjs'));
    const child = fork(inApp('host.mjs'), [inApp(`${mode}.sqlite`), pushes.url, mode], { execArgv: [] });
    onTestFinished(() => void child.kill('SIGKILL'));
    const url = `http://127.0.0.1:${(await once(child, 'message'))[0]}`;
    const counts = [];

    async function invoke(send) {
      child.kill('SIGCONT');
      const result = await send();
      await eventually(() =>
        expect(readFileSync(`/proc/${child.pid}/status`, 'utf8')).toMatch(/^State:\s+T/m),
      );
      counts.push({ pushes: pushes.received.length, callbacks: callbacks.received.length });
      return result;
    }
    const id = await invoke(() => enterpriseAt(url).create({ callback_url: callbacks.url }));
    expect(await invoke(() => userAt(url).answer(id, 'STOP'))).toMatchObject({ ok: true });
    return counts;
  }

  test('has sent the push and the callback by then, if it waits for flush', async () => {
    expect(await countArrivals('flush')).toEqual([
      { pushes: 1, callbacks: 0 },
      { pushes: 1, callbacks: 1 },
    ]);
  });

  test('has sent neither, if it does not', async () => {
    expect(await countArrivals('no-flush')).toMatchObject([{ pushes: 0 }, { callbacks: 0 }]);
  });
});
