import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished, vi } from 'vitest';

async function listenAndHangUp() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Starts WebKitWebDriver on a virtual display, and returns functions that send it a command and stop it. */
async function startDriver() {
  const placeholder = await listenAndHangUp();
  const { port } = placeholder.address();
  await once(placeholder.close(), 'close');

  const args = [
    '--auto-servernum',
    '--server-args=-screen 0 2000x1400x24',
    'WebKitWebDriver',
    `--port=${port}`,
  ];
  // A process group of its own, so that one signal ends the display, the driver and the browser.
  const driver = spawn('xvfb-run', args, { detached: true, stdio: 'ignore' });
  await once(driver, 'spawn').catch((cause) => {
    throw new Error('This test needs xvfb-run and WebKitWebDriver on PATH.', { cause });
  });
  let isStopped = false;
  function stop() {
    if (!isStopped && driver.exitCode === null) process.kill(-driver.pid);
    isStopped = true;
  }
  onTestFinished(stop);

  async function send(method, path, body = undefined, signal = undefined) {
    const request = { method, body: JSON.stringify(body), signal };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${method} ${path}: ${value.error}: ${value.message}`);
    return value;
  }
  await vi.waitFor(() => send('GET', '/status'), { timeout: 60_000, interval: 100 });
  return { send, stop };
}

/** On a fast machine, about one start in four never answers the request for a session. A new driver is then started. */
async function openSession(capabilities, startsLeft = 10) {
  const { send, stop } = await startDriver();
  try {
    const { sessionId } = await send('POST', '/session', { capabilities }, AbortSignal.timeout(10_000));
    return { send, sessionId };
  } catch (error) {
    stop();
    if (error.name !== 'TimeoutError' || startsLeft === 1) throw error;
    return openSession(capabilities, startsLeft - 1);
  }
}

/** One WebKit page until the test ends. All but loopback goes to a proxy that hangs up. */
export async function launchWebKit({ width = 1280, height = 720 } = {}) {
  const proxyServer = await listenAndHangUp();
  onTestFinished(() => void proxyServer.close());
  const address = `127.0.0.1:${proxyServer.address().port}`;
  const proxy = {
    proxyType: 'manual',
    httpProxy: address,
    sslProxy: address,
    noProxy: ['127.0.0.1', 'localhost'],
  };
  const { send, sessionId } = await openSession({ alwaysMatch: { proxy, timeouts: { implicit: 60_000 } } });
  const post = (path, body = {}) => send('POST', `/session/${sessionId}${path}`, body);
  const find = async (value) => Object.values(await post('/element', { using: 'css selector', value }))[0];

  const page = {
    goto: (url) => post('/url', { url }),
    /** Runs a function in the page, with arguments and a result that JSON can hold. */
    evaluate: (work, ...args) => post('/execute/sync', { script: `return (${work})(...arguments)`, args }),
    waitForSelector: find,
    click: async (selector) => post(`/element/${await find(selector)}/click`),
    type: async (selector, text) => post(`/element/${await find(selector)}/value`, { text }),
    screenshot: async () => Buffer.from(await send('GET', `/session/${sessionId}/screenshot`), 'base64'),
  };
  // WebDriver sizes the window, which includes the browser's toolbar.
  const toolbarHeight = await page.evaluate(() => outerHeight - innerHeight);
  await post('/window/rect', { width, height: height + toolbarHeight });
  return page;
}
