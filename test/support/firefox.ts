import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { requireTool } from './tools.js';

function findFirefox() {
  const candidates = ['firefox-esr', 'firefox'].flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env.FIREFOX ?? candidates.find(existsSync);
  if (!found) throw new Error('This test needs Firefox: put it on PATH, or its path in FIREFOX.');
  return found;
}

/** Headless Firefox until the test ends. All but loopback goes to a proxy that hangs up. */
export async function launchFirefox() {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close());
  const { port } = proxy.address();
  const browser = await requireTool('browser', 'puppeteer-core').launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    timeout: 120_000,
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': port,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': port,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.dns.disabled': true,
      'network.trr.mode': 5,
    },
  });
  onTestFinished(() => browser.close());
  return browser;
}
