import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { runNode } from '../../test/inspect/support.js';
import { launchChromium } from '../../test/support/chromium.js';

/** One Chromium for the file. Every test fails on a script error, a CSP violation or a request to another host. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  return async function open(url, options = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    context.setDefaultTimeout(60_000);
    const faults = [];
    const checkHost = (address) =>
      /^(http|ws):\/\/(127\.0\.0\.1|foreign\.localhost):/.test(address) || faults.push(address);
    context.on('weberror', (failure) => faults.push(failure.error().message));
    context.on(
      'console',
      (message) => message.text().includes('Content Security Policy') && faults.push(message.text()),
    );
    context.on('request', (request) => checkHost(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    page.wire = [];
    page.on('websocket', (socket) => {
      checkHost(socket.url());
      socket.on('framereceived', ({ payload }) => page.wire.push(payload));
    });
    await page.goto(url);
    return page;
  };
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

export const poll = (read) => expect.poll(read, { timeout: 60_000, interval: 25 });

export const openEntry = (page, list, name) =>
  page.getByRole('list', { name: list }).getByRole('button', { name }).first().click();

/** Waits until a level's chart shows this state as active. */
export const shows = (view, level, state) =>
  view.locator(`[data-chart="level${level}"] [data-state="${state}"][data-active]`).waitFor();

/** The label of the transition that is lit as just taken. */
export async function taken(view) {
  return (await view.locator('.row[data-light="taken"] text').allTextContents()).join(' ');
}

export async function downloadFrom(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

export const openFile = (page, name, content) =>
  page.setInputFiles('input[type=file]', {
    name,
    mimeType: 'application/json',
    buffer: Buffer.from(content),
  });

/** The test app in a process of its own. */
export function startNodeApp(url) {
  const script = `import { startApp } from './test/inspect/app.js';
    const act = startApp({ url: '${url}' });
    process.on('message', (args) => act(...args).then(() => process.send('done')));`;
  const { child, stop } = runNode(['--input-type=module', '-e', script], {
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
  });
  const act = async (...args) => {
    child.send(args);
    await once(child, 'message');
  };
  return { act, stop };
}

const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** A web app's own origin. It has the test app, bundled for a browser, and the built page under /tools/chart/. */
export async function startWebApp() {
  const { outputFiles } = await build({
    entryPoints: ['test/inspect/app.js'],
    bundle: true,
    globalName: 'app',
    write: false,
  });
  const html =
    '<!doctype html><title>App</title><iframe width="480" height="650"></iframe><script src="app.js"></script>';
  const own = { '/index.html': html, '/app.js': outputFiles[0].text };
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://127.0.0.1').pathname.replace(/\/$/, '/index.html');
    const isChart = path.startsWith('/tools/chart/');
    const body = isChart ? readFileSync(path.replace('/tools/chart', 'dist/visualizer')) : own[path];
    if (isChart) response.setHeader('content-security-policy', "default-src 'self'");
    response.writeHead(body ? 200 : 404, { 'content-type': types[extname(path)] ?? 'text/plain' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Starts the test app in a web app's page, with an inspector in its iframe, in a pop-up or behind a WebSocket. */
export async function startPageApp(page, route, url) {
  await page.evaluate(
    ([route, url]) => {
      const frame = document.querySelector('iframe');
      if (route === 'iframe') frame.src = url;
      const options = {
        iframe: () => ({ target: frame }),
        popup: () => ({ target: open(url), url }),
        socket: () => ({ url }),
      };
      window.act = app.startApp(options[route]());
    },
    [route, url],
  );
  return (...args) => page.evaluate((args) => act(...args), args);
}
