import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { blocksOf, emptyFolder, startCommand } from '../support/reader.js';

// The page's files and commands run as written. Only the clone's path and the port differ.
const probe = createServer().listen(0, 'localhost');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');

const guide = readFileSync('docs/getting-started.md', 'utf8').replace(/\b3000\b/g, port);
const [install, serve, payByPassword, payByNumber, payByPasskey, ...unused] = blocksOf(guide, 'sh');
const [byPassword, byPasskey] = blocksOf(guide, 'text');
const files = Object.fromEntries(
  [...guide.matchAll(/Save\sthis\sas\s`([^`]+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, code]) => [
    name,
    code,
  ]),
);

let reader;
const start = (command) => startCommand(command, reader.folder);

beforeAll(() => {
  reader = emptyFolder(['.', 'verifier']);
  // The page says that no install script has to run.
  reader.shell(`export npm_config_ignore_scripts=true\n${install}`);
  for (const [name, code] of Object.entries(files)) writeFileSync(join(reader.folder, name), code);
});
afterAll(() => reader?.remove());

async function openApp() {
  const [, url, code] = await start(serve).prints(/Open (\S+)\. The set-up code is (\d+)\.\n/);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(30_000);
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('WebAuthn.enable');
  await page.goto(url);
  const press = (name) => page.getByRole('button', { name, exact: true, disabled: false }).click();
  const see = (name) => page.getByRole('heading', { name, exact: true }).waitFor();
  async function enter(label, text) {
    await page.getByLabel(label).fill(text);
    await press('Confirm');
  }
  await see('Nothing to answer');
  return { code, page, devTools, press, see, enter };
}

test('no block of the page is left out of these tests, and the app has at most 15 lines', () => {
  expect(unused).toEqual([]);
  expect(guide.match(/^```(js|ts|html)$/gm)).toHaveLength(Object.keys(files).length);
  expect(Object.keys(files)).toEqual(['server.mjs', 'public/index.html', 'pay.mjs']);
  expect(files['public/index.html'].trim().split('\n').length).toBeLessThanOrEqual(15);
});

test('a reader gets from an empty folder to payments with a password, a number and a passkey', async () => {
  const { code, page, devTools, press, see, enter } = await openApp();

  const first = start(payByPassword);
  await press('Pay');
  await enter('Password', 'guess');
  await page.locator('form').getByText('Wrong password').waitFor();
  await enter('Password', /enter `([^`]+)`/.exec(guide)[1]);
  expect(await first.ended).toEqual({ code: 0, output: byPassword });
  await see('Answer recorded');

  const second = start(payByNumber);
  const [, number] = await second.prints(/Type (\d+) in the app/);
  await press('Pay');
  await enter('Number', number);
  expect((await second.ended).output).toContain('Approved at level 0');

  // With the settings that the page gives for DevTools.
  const { authenticatorId } = await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  await page.reload();
  await press('Set up this device');
  await enter('Set-up code', '12');
  await page.locator('form').getByText('not approve').waitFor();
  // As it may come out of a text message.
  await enter('Set-up code', ` \u202a${code.slice(0, 3)} ${code.slice(3)}\u202c`);
  await see('This device is set up');
  await press('Close');

  const third = start(payByPasskey);
  await press('Pay');
  expect(await third.ended).toEqual({ code: 0, output: byPasskey });
  await see('Answer recorded');

  const fourth = start(payByPasskey);
  await devTools.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified: false });
  await press('Pay');
  await see('Not recorded');
  await press('Close');
  await press('Stop');
  expect((await fourth.ended).output).toContain('Not approved: STOP');
});
