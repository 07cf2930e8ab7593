import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { blocksOf, emptyFolder, startCommand } from '../support/reader.js';

// The page's files and commands run as written. Only the clone's path and the port differ.
const probe = createServer().listen(0, 'localhost');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');

const guide = readFileSync('docs/getting-started.md', 'utf8').replace(/\b3000\b/g, port);
const [install, bundleAndServe, pay, playPhone, ...unused] = blocksOf(guide, 'sh');
const [bundle, serve] = bundleAndServe.trim().split('\n');
const [byPasskey, bySoftwareKey] = blocksOf(guide, 'text');
const files = Object.fromEntries(
  [...guide.matchAll(/Save\sthis\sas\s`([^`]+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, code]) => [
    name,
    code,
  ]),
);

let reader;
const save = (name, code) => writeFileSync(join(reader.folder, name), code);
const start = (command) => startCommand(command, reader.folder);

beforeAll(() => {
  reader = emptyFolder(['.', 'verifier']);
  // The page says that no install script has to run.
  reader.shell(`export npm_config_ignore_scripts=true\n${install}`);
  for (const [name, code] of Object.entries(files)) save(name, code);
  reader.shell(bundle);
});
beforeEach(() => {
  for (const end of ['', '-wal', '-shm']) rmSync(join(reader.folder, `stepup.sqlite${end}`), { force: true });
});
afterAll(() => reader?.remove());

async function startServer() {
  const server = start(serve);
  const [, url, code] = await server.prints(/Open (\S+) and enrol with the code (\d+)\n/);
  return { ...server, url, code };
}

async function openApp(url) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(30_000);
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('WebAuthn.enable');
  await page.goto(url);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  return {
    page,
    devTools,
    press,
    shows: (text) => page.getByText(text).waitFor(),
    async enrol(code) {
      await page.getByLabel('Code').fill(code);
      await press('Enrol a passkey');
    },
  };
}

test('no block of the page is left out of these tests', () => {
  expect(unused).toEqual([]);
  expect(guide.match(/^```(js|ts|html)$/gm)).toHaveLength(Object.keys(files).length);
});

test('a reader gets from an empty folder to a level-3 payment, approved with a passkey', async () => {
  const { url, code } = await startServer();
  const { page, devTools, press, shows, enrol } = await openApp(url);
  await shows('Nothing.');
  await enrol(code);
  await shows('no platform authenticator');

  // With the settings that the page gives for DevTools.
  const options = {
    protocol: 'ctap2',
    transport: 'internal',
    hasResidentKey: true,
    hasUserVerification: true,
  };
  const { authenticatorId } = await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: { ...options, isUserVerified: true },
  });
  const passDialog = (isUserVerified) =>
    devTools.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified });
  await enrol('12');
  await shows('did not approve');
  // As it may come out of a text message.
  await enrol(` \u202a${code.slice(0, 3)} ${code.slice(3)}\u202c`);
  await shows(/^Enrolled\.$/);

  const payment = start(pay);
  await shows('Send 840.00 EUR to Example Timber?');
  await press('Pay');
  expect(await payment.ended).toEqual({ code: 0, output: byPasskey });
  await shows('Your answer was recorded.');
  await shows('Nothing.');

  const second = start(pay);
  await shows('Send 840.00 EUR');
  expect(await page.locator('output').textContent()).toBe('');
  await passDialog(false);
  await press('Pay');
  await shows(/try again/i);
  await press('Stop');
  expect((await second.ended).output).toContain('Not approved: STOP');
});

test('a reader with no browser gets there with a software key, once the server allows it', async () => {
  const strict = await startServer();
  const refused = await start(playPhone.replace('CODE', strict.code)).ended;
  expect(refused).toEqual({ code: 1, output: expect.stringContaining('allowSoftwareKeys') });
  // The reader tried step 5 first, and that request is still pending.
  await start(pay).prints(/Waiting/);
  await strict.kill('SIGINT');

  const [, line] = /add `([^`]+)` to the options in `server.mjs`/.exec(guide);
  save('server.mjs', files['server.mjs'].replace('createVerifier({', `$&\n  ${line}`));
  onTestFinished(() => save('server.mjs', files['server.mjs']));
  const phone = start(playPhone.replace('CODE', (await startServer()).code));
  await phone.prints(/Enrolled/);
  expect(await start(pay).ended).toEqual({ code: 0, output: bySoftwareKey });
  expect(await phone.ended).toEqual({ code: 0, output: 'Enrolled.\nsubmitted\n' });
});
