import { getRequestListener } from '@hono/node-server';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { password } from '../../verifier/test/support/host.js';
import { listen, start } from '../../verifier/test/support/start.js';
import { startInspector } from '../inspect/support.js';
import { launchFirefox } from '../support/firefox.js';

const html =
  '<!doctype html><button>Hold</button><form><input type="password"></form><output></output><script src="page.js"></script>';

/** The page and the verifier on one origin. */
async function servePage(verifier) {
  const { outputFiles } = await build({ entryPoints: ['test/firefox/page.js'], bundle: true, write: false });
  const files = { '/': [html, 'text/html'], '/page.js': [outputFiles[0].text, 'text/javascript'] };
  function respond(request) {
    const [body, type] = files[new URL(request.url).pathname] ?? [];
    return body ? new Response(body, { headers: { 'content-type': type } }) : verifier.fetch(request);
  }
  return listen(getRequestListener(respond, { overrideGlobalObjects: false }));
}

test('in Firefox, a level-1 step-up is recorded, and the inspector follows it', async () => {
  const { verifier, bank } = await start();
  const [id, appUrl, { url }] = await Promise.all([bank.create(), servePage(verifier), startInspector()]);
  const browser = await launchFirefox();
  const errors = [];
  async function open(address) {
    // A window each, because a tab in the background gets no keys and draws nothing.
    const page = await (await browser.createBrowserContext()).newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    await page.setViewport({ width: 1280, height: 720 });
    await page.goto(address, { timeout: 90_000 });
    return page;
  }
  const inspector = await open(url);
  const app = await open(`${appUrl}/?inspector=${encodeURIComponent(url)}`);

  const poll = (read) => expect.poll(read, { timeout: 60_000 });
  async function expectToShow(text, state) {
    await poll(() => app.$eval('output', ({ value }) => value)).toBe(text);
    await poll(() =>
      inspector.$$eval('[data-chart="level1"] [data-active]', (boxes) =>
        boxes.filter((box) => box.getBoundingClientRect().width > 0).map(({ dataset }) => dataset.state),
      ),
    ).toEqual([state]);
  }
  async function type(text) {
    await app.type('input', text);
    await app.keyboard.press('Enter');
  }

  await app.click('button');
  await expectToShow('3 attempts left', 'passwordPrompt');
  await type('a SECRET typo');
  await expectToShow('2 attempts left', 'passwordPrompt');
  await type(password);
  await expectToShow('submitted', 'onUpdateNotification');

  expect(await bank.status(id)).toMatchObject({ action_response: 'HOLD', proof_type: 'password' });
  expect(await inspector.content()).not.toMatch(new RegExp(`SECRET|${password}`));
  expect(errors).toEqual([]);
});
