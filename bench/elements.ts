// Measures <stepup-approvals> in Chromium: its first load, how drawing scales, and whether mounting it leaks.

import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'playwright-core';
import { buildNotification } from '../src/testing/index.js';
import { launchChromium } from '../test/support/chromium.js';
import { measureInTurns, report } from './support/report.js';

async function openElement(browser: Browser) {
  const page = await browser.newPage();
  const cdp = await page.context().newCDPSession(page);
  const bytesByFile = new Map<string, number>();
  await page.route('**/*', (route) => {
    const file = new URL(route.request().url()).pathname;
    if (!file.endsWith('.js'))
      return route.fulfill({ contentType: 'text/html', body: '<!doctype html><body>' });
    const body = readFileSync(`dist/browser${file}`);
    bytesByFile.set(file, gzipSync(body, { level: 9 }).length);
    return route.fulfill({ contentType: 'text/javascript', body });
  });
  const countLoaded = () => [...bytesByFile.values()].reduce((sum, bytes) => sum + bytes) / 1000;
  await page.goto('http://localhost');
  await page.addScriptTag({ url: '/elements.js', type: 'module' });

  /** Mounts and removes the element, on a server that lists these requests. Returns the last time to a laid-out list. */
  const mount = (count: number, times = 1) => {
    const notifications = Array.from({ length: count }, () => buildNotification({ authlevel: 3 }));
    const body = JSON.stringify({
      ok: true,
      notifications,
      total: count,
      serverTime: Date.now(),
      version: '1',
    });
    // As text, because tsx adds calls of a helper to the functions that it compiles.
    return page.evaluate<number>(`(async () => {
      const fetch = async (url, { signal }) => url.includes('/notifications')
        ? new Response(${JSON.stringify(body)})
        : new Promise((_, reject) => signal?.addEventListener('abort', reject));
      let elapsed;
      for (let round = 0; round < ${times}; round++) {
        const element = document.createElement('stepup-approvals');
        Object.assign(element, { url: '/stepup', account: 'ann', options: { fetch } });
        const start = performance.now();
        await new Promise((resolve, reject) => {
          element.addEventListener('stepup-error', ({ detail }) => reject(detail));
          new MutationObserver(() => element.shadowRoot.querySelectorAll('article').length === ${count} && resolve())
            .observe(element.shadowRoot, { childList: true, subtree: true });
          document.body.append(element);
        });
        element.offsetHeight;
        elapsed = performance.now() - start;
        element.remove();
      }
      return elapsed;
    })()`);
  };
  return { cdp, mount, countLoaded };
}

const browser = await launchChromium();
try {
  const { mount, countLoaded } = await openElement(browser);
  report('First load with the engine, gzipped', countLoaded(), 'kB', 58);
  const [few = 0, many = 0] = await measureInTurns(5, [() => mount(100), () => mount(1000)]);
  console.log(`With what is fetched after the first list: ${countLoaded().toFixed(2)} kB`);
  report('Drawing 1,000 requests against 100', many / few, 'times', 12);
} finally {
  await browser.close();
}

// Optimised code lives on the heap too, and grows for about 1,000 mounts. Without it, any growth is a leak.
const interpreter = await launchChromium(['--js-flags=--jitless']);
try {
  const { cdp, mount } = await openElement(interpreter);
  async function measureHeapAfter(mounts: number) {
    await mount(3, mounts);
    for (let round = 0; round < 3; round++) await cdp.send('HeapProfiler.collectGarbage');
    return (await cdp.send('Runtime.getHeapUsage')).usedSize;
  }
  const early = await measureHeapAfter(100);
  report(
    'Heap after 1,000 mounts and removals against after 100, without the JIT',
    (await measureHeapAfter(900)) / early,
    'times',
    1.1,
  );
} finally {
  await interpreter.close();
}
