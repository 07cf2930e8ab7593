// A browser opens six HTTP/1.1 connections to a host, for all its tabs together. Headless tabs are all visible.
import { build } from 'esbuild';
import { createVerifier } from 'stepup-verifier';
import { toNodeHandler } from 'stepup-verifier/node';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { enterpriseAt } from '../../verifier/test/support/callers.js';
import { eventually, listen, optionsWith } from '../../verifier/test/support/start.js';
import { launchChromium } from '../support/chromium.js';

const app = `
  import { createStepUp } from './src/index.ts';
  import { createVerifierClient } from './src/adapters/http/index.ts';
  globalThis.seen = new Set();
  globalThis.watch = (user, tab) => {
    const { server } = createVerifierClient({
      url: '/',
      headers: { 'x-user': JSON.stringify(user), 'x-tab': tab },
      // Chromium would hold equal requests behind its cache for 20 s, and only then give each a connection.
      fetch: (url, init) => fetch(url, { ...init, cache: 'no-store' }),
    });
    globalThis.stepUp = createStepUp({ server, timeouts: { network: 600_000 } });
    stepUp.subscribe(({ notifications }) => notifications.forEach(({ id }) => seen.add(id)));
    stepUp.watch();
  };`;

let [browser, script] = [];
beforeAll(async () => {
  // A name other than localhost makes a page insecure, and such a page has no Web Locks.
  browser = await launchChromium(['--host-resolver-rules=MAP insecure.test 127.0.0.1', '--no-proxy-server']);
  const { outputFiles } = await build({
    stdin: { contents: app, resolveDir: '.' },
    bundle: true,
    write: false,
  });
  script = outputFiles[0].text;
});
afterAll(() => browser.close());

const isLongPoll = ({ url }) => /waitMs=[1-9]/.test(url);

/** Opens a watching tab for each of `users`. No long poll ends by itself, so no test can pass by outlasting one. */
async function openTabs(users, { host = '127.0.0.1', prepare = undefined } = {}) {
  const verifier = await createVerifier(optionsWith({ log() {} }));
  onTestFinished(verifier.close);
  const [longPolls, asked] = [new Set(), new Set()];
  const handler = toNodeHandler({
    async fetch(request) {
      for (;;) {
        const reply = await verifier.fetch(request);
        if (!isLongPoll(request) || request.signal.aborted || (await reply.clone().json()).changed !== false)
          return reply;
      }
    },
  });
  const url = await listen((request, response) => {
    if (request.url === '/')
      return response.setHeader('content-type', 'text/html').end('<title>Bank</title>');
    if (request.url.includes('/changes')) asked.add(request.headers['x-tab']);
    if (isLongPoll(request)) {
      longPolls.add(request);
      response.on('close', () => longPolls.delete(request));
    }
    return handler(request, response);
  });

  const profile = await browser.newContext();
  onTestFinished(() => profile.close());
  const tabs = [];
  while (tabs.length < users.length) {
    const tab = await profile.newPage();
    await tab.goto(url.replace('127.0.0.1', host));
    await tab.addScriptTag({ content: script });
    await prepare?.(tab);
    tabs.push(tab);
  }
  for (const [index, tab] of tabs.entries()) {
    await tab.evaluate((given) => watch(...given), [users[index], index]);
    await eventually(() => expect(asked).toContain(String(index)));
  }
  return {
    tabs,
    bank: enterpriseAt(url),
    holders: () => [...longPolls].map(({ headers }) => Number(headers['x-tab'])),
  };
}

const seenBy = (tabs) => Promise.all(tabs.map((tab) => tab.evaluate(() => [...seen])));
const expectAllToSee = (tabs, id) =>
  eventually(async () => expect(await seenBy(tabs)).toEqual(tabs.map(() => [id])));
const tap = (tab, id) => tab.evaluate((given) => stepUp.updateNotification(given, 'STOP'), id);
const sixOfAnn = Array(6).fill('ann');

test('six tabs hold one connection, all learn of a request, and a tap goes through', async () => {
  const { tabs, bank, holders } = await openTabs(sixOfAnn);
  expect(holders()).toHaveLength(1);
  const id = await bank.create();
  await expectAllToSee(tabs, id);
  await eventually(() => expect(holders()).toHaveLength(1));
  expect(await tap(tabs[5], id)).toMatchObject({ status: 'submitted' });
});

test('a tab that waits its turn learns of a request without sitting out its pause', async () => {
  const stopTimers = (tab) => tab.evaluate('void (setTimeout = () => 0)');
  const { tabs, bank } = await openTabs(['ann', 'ann', 'ann'], { prepare: stopTimers });
  await eventually(async () =>
    expect((await tabs[0].evaluate('navigator.locks.query()')).pending).toHaveLength(2),
  );
  await expectAllToSee(tabs, await bank.create());
});

test("tabs of different users each learn of their own requests, and never of another's", async () => {
  const users = ['ann', 'bob', 'cat', 'dan', 'eve', 'fay'];
  const { tabs, bank, holders } = await openTabs(users);
  expect(holders()).toEqual([0]);
  const ids = [];
  for (const index of [5, 4, 3, 2, 1, 0]) {
    ids[index] = await bank.create({ user_id: users[index] });
    await expectAllToSee([tabs[index]], ids[index]);
  }
  expect(await seenBy(tabs)).toEqual(ids.map((id) => [id]));
});

test.each([
  ['closes', (tab) => tab.close()],
  ['stops watching', (tab) => tab.evaluate(() => stepUp.dispose())],
])('another tab takes the connection over when its holder %s', async (_, leave) => {
  const { tabs, bank, holders } = await openTabs(['ann', 'ann']);
  await leave(tabs[0]);
  await eventually(() => expect(holders()).toEqual([1]));
  await expectAllToSee([tabs[1]], await bank.create());
});

test('a frozen holder strands nobody, and catches up when it wakes', async () => {
  const { tabs, bank } = await openTabs(['ann', 'ann', 'ann']);
  const [holder, ...others] = tabs;
  // In the debugger a page keeps its lock and runs no code, as when it is frozen.
  const devTools = await holder.context().newCDPSession(holder);
  await devTools.send('Debugger.enable');
  const paused = new Promise((resolve) => devTools.once('Debugger.paused', resolve));
  await devTools.send('Runtime.evaluate', { expression: 'setTimeout(() => { debugger; })' });
  await paused;
  const id = await bank.create();
  await expectAllToSee(others, id);
  await devTools.send('Debugger.resume');
  await expectAllToSee(tabs, id);
});

test.each([
  ['an insecure page', { host: 'insecure.test' }],
  [
    'a page that is denied them',
    { prepare: (tab) => tab.evaluate('void (navigator.locks.request = () => Promise.reject(new Error()))') },
  ],
])('without Web Locks, as in %s, no tab holds a connection', async (_, setup) => {
  const { tabs, bank, holders } = await openTabs(sixOfAnn, setup);
  expect(holders()).toEqual([]);
  const id = await bank.create();
  await expectAllToSee(tabs, id);
  expect(await tap(tabs[5], id)).toMatchObject({ status: 'submitted' });
});
