import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../verifier/test/support/start.js';
import { launchChromium } from '../support/chromium.js';
import { openBank } from './bank.js';

/** A browser profile whose tabs have the signer's entry as `entry`. */
async function openProfile() {
  const { outputFiles } = await build({
    entryPoints: ['src/adapters/browser-signer/index.ts'],
    bundle: true,
    globalName: 'entry',
    write: false,
  });
  const url = await listen((request, response) => {
    const isScript = request.url === '/signer.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? outputFiles[0].text : '<script src="/signer.js"></script>');
  });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const profile = await browser.newContext();
  async function openTab() {
    const tab = await profile.newPage();
    await tab.goto(url);
    return tab;
  }
  return { profile, openTab };
}

test('tabs that race share one key, which outlives them, cannot be exported and answers a request', async () => {
  const { profile, openTab } = await openProfile();

  // Neither tab gets its new pair before both have found none stored.
  const tabs = [await openTab(), await openTab()];
  const arrivals = [];
  await profile.exposeFunction(
    'meet',
    () =>
      new Promise((resolve) => {
        if (arrivals.push(resolve) === tabs.length) for (const release of arrivals) release();
      }),
  );
  const race = async () => {
    const generateKey = crypto.subtle.generateKey.bind(crypto.subtle);
    crypto.subtle.generateKey = (...given) => meet().then(() => generateKey(...given));
    const client = { enrolKey: async ({ publicKey }) => ({ ok: true, publicKey }) };
    return (await entry.createBrowserSigner({ account: 'ann' }).enrol({ client })).publicKey;
  };
  const [publicKey, other] = await Promise.all(tabs.map((tab) => tab.evaluate(race)));
  expect(other).toBe(publicKey);
  for (const tab of tabs) await tab.close();

  const tab = await openTab();
  const sign = (text) =>
    tab.evaluate((given) => entry.createBrowserSigner({ account: 'ann' }).sign(given), text);
  const { client, pay } = (await openBank({ requireSignature: true })).signIn('ann', { signer: { sign } });
  await client.enrolKey({ kind: 'software-key', publicKey, approval: 'right' });
  expect(await pay(undefined, { action: 'STOP' })).toMatchObject({
    ending: 'submitted',
    record: { is_ds_verified: true },
  });

  const exported = await tab.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const database = await resultOf(indexedDB.open('stepup-signer'));
    const pairs = await resultOf(database.transaction('keys').objectStore('keys').getAll());
    return Promise.all(
      pairs.map(({ privateKey }) => crypto.subtle.exportKey('jwk', privateKey).catch(({ name }) => name)),
    );
  });
  expect(exported).toEqual(['InvalidAccessError']);
});

test('a database that another tab blocks is named, and signs once that tab has closed', async () => {
  const { openTab } = await openProfile();
  const [tab, other] = [await openTab(), await openTab()];
  await other.evaluate(async () => {
    window.held = indexedDB.open('stepup-signer', 1);
    await new Promise((resolve) => held.addEventListener('success', resolve));
  });
  // Every later open waits behind this deletion, which waits for the other tab's connection.
  await tab.evaluate(
    () =>
      new Promise((resolve) =>
        indexedDB.deleteDatabase('stepup-signer').addEventListener('blocked', () => resolve()),
      ),
  );
  const sign = () =>
    tab.evaluate(() =>
      entry
        .createBrowserSigner({ account: 'ann' })
        .sign('text')
        .catch(({ detail, message }) => ({ detail, message })),
    );
  expect(await sign()).toEqual({
    detail: 'key-store-failed',
    message: expect.stringContaining('Another tab'),
  });
  await other.close();
  expect(await sign()).toMatch(/^[\w+/]{86}==$/);
});
