import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { createVerifier } from 'stepup-verifier';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { buildForBrowser } from '../../scripts/build-elements.mjs';
import { enterpriseAt } from '../../verifier/test/support/callers.js';
import { approval, password, requestWith } from '../../verifier/test/support/host.js';
import { listen, optionsWith } from '../../verifier/test/support/start.js';
import { launchChromium } from '../support/chromium.js';
import { launchFirefox } from '../support/firefox.js';
import { addAuthenticator } from '../support/virtual-authenticator.js';
import { launchWebKit } from '../support/webkit.js';

const folder = mkdtempSync(join(tmpdir(), 'stepup-elements-'));
const [chunks, browser] = await Promise.all([
  buildForBrowser(folder),
  launchChromium(['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream']),
]);
afterAll(() => browser.close().finally(() => rmSync(folder, { recursive: true })));

const policy = "default-src 'self'; require-trusted-types-for 'script'; trusted-types lit-html";
const files = {
  '/': `<!doctype html><html lang="en"><meta charset="utf-8"><title>Bank</title>
    <stepup-approvals url="/stepup" account="ann"></stepup-approvals><script type="module" src="/app.js"></script>`,
  // The properties are set before the tag is defined, as happens when its script loads late.
  '/app.js': `import { codeMethod } from './methods.js';
    window.heard = { outcomes: [], errors: [], violations: [] };
    addEventListener('stepup-outcome', ({ detail }) => heard.outcomes.push(detail.status));
    addEventListener('stepup-error', ({ detail }) => heard.errors.push(detail.message));
    addEventListener('securitypolicyviolation', (event) => heard.violations.push(event.violatedDirective));
    window.element = document.querySelector('stepup-approvals');
    element.headers = () => ({ 'x-user': JSON.stringify(element.account) });
    element.methods = (client) => ({ pin: codeMethod(client.method('pin')) });
    import('./elements.js');`,
  ...Object.fromEntries(chunks.map(({ fileName, code }) => [`/${fileName}`, code])),
};

/** A bank's site with a real verifier. Its face provider takes any picture, and sees the pose that `readPose` gives. */
async function startSite({ readPose = undefined, ...changes } = {}) {
  const site = { isSignedOut: false, requested: [], openWatches: new Set() };
  const serve = (request) => {
    const { pathname } = new URL(request.url);
    site.requested.push(pathname);
    if (pathname.startsWith('/stepup/'))
      return verifier.fetch(new Request(request.url.replace('/stepup', ''), request));
    const type = pathname === '/' ? 'text/html' : 'text/javascript';
    const headers = { 'content-type': type, 'content-security-policy': policy };
    return new Response(files[pathname], { status: files[pathname] ? 200 : 404, headers });
  };
  const listener = getRequestListener(serve, { overrideGlobalObjects: false });
  const address = await listen((request, response) => {
    if (request.headers['x-user']) site.openWatches.add(request);
    response.on('close', () => site.openWatches.delete(request));
    return listener(request, response);
  });
  const url = address.replace('127.0.0.1', 'localhost');
  const provider = {
    id: 'any-v1',
    enrol: async () => ({ ok: true, template: Uint8Array.of(1) }),
    verify: async () => ({ ok: true }),
    guide: {
      frame: async () => ({ ok: true, baseline: Uint8Array.of(1) }),
      watch: async () => ({ ok: true, pose: await readPose() }),
    },
  };
  const verifier = await createVerifier(
    optionsWith({
      authenticateUser: (request) =>
        site.isSignedOut ? undefined : JSON.parse(request.headers.get('x-user')),
      log: () => {},
      approveEnrolment: undefined,
      approveSetUp: (call) => call.approval === approval,
      webauthn: { rpId: 'localhost', rpName: 'Bank', origins: [url] },
      selfie: { provider, templateKeys: [Buffer.alloc(32, 1)] },
      methods: { pin: { verify: ({ code }) => code === '2468' } },
      ...changes,
    }),
  );
  onTestFinished(verifier.close);
  const bank = enterpriseAt(
    await listen(getRequestListener(verifier.fetch, { overrideGlobalObjects: false })),
  );
  let sentCount = 0;
  async function send(button) {
    const actions = [
      { label: 'Pay', action: 'PAY', ...button },
      { label: 'Stop', action: 'STOP', authlevel: 0 },
    ];
    const reply = await bank.generate(requestWith({ msg_id: `pay-${++sentCount}`, actions }));
    expect(reply.response_code, JSON.stringify(reply)).toBe(0);
    return reply;
  }
  return Object.assign(site, { url, bank, send });
}

async function visit(changes = {}) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  const readPose = async () => {
    const [text = ''] = await page.locator('.instruction').allTextContents();
    return text.replace(/Turn.* (left|right)$/, 'turn-$1').replace(/^(?!turn-).*/, 'straight');
  };
  const site = await startSite({ readPose, ...changes });
  await addAuthenticator(page);
  await page.goto(site.url);
  const press = (name) => page.getByRole('button', { name, exact: true, disabled: false }).click();
  const see = (name) => page.getByRole('heading', { name, exact: true }).waitFor();
  async function enter(label, text) {
    await page.getByLabel(label).fill(text);
    await press('Confirm');
  }
  return { site, page, press, see, enter, heard: () => page.evaluate(() => heard) };
}

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

test('from plain HTML under a strict policy, one set-up leads to all five levels and a method', async () => {
  const { site, page, press, see, enter, heard } = await visit({ requireSignature: true });
  await press('Set up this device');
  await page.getByLabel('Set-up code').fill(approval);
  expect(site.requested.join()).not.toContain('camera');
  await press('Agree and set up with a selfie');
  await see('This device is set up');
  await press('Close');

  const taps = [
    [{ authlevel: 0, match_number: true }, (sent) => enter('Number', sent.match_number)],
    [{ authlevel: 1 }, () => enter('Password', password), { proof_type: 'password' }],
    [{ authlevel: 2 }],
    [{ authlevel: 2, authenticator: 'pin' }, () => enter('Code', '2468'), { method: 'pin' }],
    [{ authlevel: 3, authenticator: 'DeviceLDA' }, undefined, { proof_type: 'webauthn' }],
    [
      { authlevel: 4, authenticator: 'ServerBiometric' },
      () => press('Open the camera'),
      { proof_type: 'selfie' },
    ],
  ];
  for (const [button, prove, record] of taps) {
    const sent = await site.send(button);
    await press('Pay now');
    await prove?.(sent);
    await see('Answer recorded');
    expect(await site.bank.status(sent.notification_uuid)).toMatchObject({
      action_response: 'PAY',
      is_ds_verified: true,
      ...record,
    });
    await press('Close');
  }
  expect(await heard()).toEqual({ outcomes: taps.map(() => 'submitted'), errors: [], violations: [] });
  await expect(page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<b>'))).rejects.toThrow(
    'TrustedHTML',
  );
});

test("another account ends the former's prompt and watch, and shows nothing of it", async () => {
  const { site, page, press, see, heard } = await visit();
  await site.send({ authlevel: 1 });
  await press('Pay now');
  await page.getByLabel('Password').fill('half');
  const shown = await page.evaluate(async () => {
    element.account = 'bob';
    await undefined;
    return element.shadowRoot.innerHTML;
  });
  expect(shown).not.toMatch(/Timber|<input/);
  await see('Nothing to answer');
  const watchers = () => new Set([...site.openWatches].map(({ headers }) => headers['x-user']));
  await eventually(() => expect(watchers()).toEqual(new Set(['"bob"'])));
  expect((await heard()).outcomes).toEqual([]);

  await page.evaluate(() => element.remove());
  await eventually(() => expect(watchers()).toEqual(new Set()));
});

test.each([
  ['Cancel', ({ press }) => press('Cancel')],
  ['removing the element', ({ page }) => page.evaluate(() => element.remove())],
])('%s turns the camera off', async (_, leave) => {
  const visitor = await visit();
  const { page, press } = visitor;
  await page.route('**/face*', () => {});
  await page.route('**/*hint*', () => {});
  await press('Set up this device');
  await page.getByLabel('Set-up code').fill(approval);
  await press('Agree and set up with a selfie');
  const track = await page.locator('video').evaluateHandle((video) => video.srcObject.getTracks()[0]);
  expect(await track.evaluate(({ readyState }) => readyState)).toBe('live');
  await leave(visitor);
  expect(await track.evaluate(({ readyState }) => readyState)).toBe('ended');
});

test('a wrong url, a missing account and an ended session each have their message', async () => {
  const { site, page, see, heard } = await visit();
  await see('Nothing to answer');
  const mistakes = [
    [{ url: '/elsewhere' }, '404'],
    [{ url: 'stepup' }, 'url'],
    [{ url: '/stepup', account: '' }, 'account'],
  ];
  for (const [properties, cause] of mistakes) {
    await page.evaluate((changes) => void Object.assign(element, changes), properties);
    await see('Requests cannot be shown');
    expect((await heard()).errors.at(-1)).toContain(cause);
  }
  site.isSignedOut = true;
  await page.evaluate(() => element.setAttribute('account', 'ann'));
  await see('Your session has ended');
});

test('a second copy of the entry finds the tag defined, and gives the same class', async () => {
  const { page, see } = await visit();
  await see('Nothing to answer');
  const isSame =
    "import('/elements.js?again').then((copy) => element instanceof copy.StepUpApprovalsElement)";
  expect(await page.evaluate(isSame)).toBe(true);
});

test('the build for a page without a bundler can be imported on a server, and carries its licences', async () => {
  expect(await import(join(folder, 'elements.js'))).toHaveProperty('StepUpApprovalsElement');
  const licences = readFileSync(join(folder, 'LICENSES.txt'), 'utf8');
  for (const name of ['lit-html', 'xstate', 'zod', '@noble/hashes', '@simplewebauthn/browser'])
    expect(licences).toContain(`\n${name} `);
});

test.each([
  ['Firefox', async () => (await launchFirefox()).newPage()],
  ['WebKit', launchWebKit],
])('levels 0 to 2 pass in %s', async (_, launch) => {
  const [page, site] = await Promise.all([launch(), startSite()]);
  await page.goto(site.url);
  const press = (label, text = '') =>
    eventually(async () => {
      await page.evaluate(
        (label, text) => {
          const buttons = [...element.shadowRoot.querySelectorAll('button[aria-disabled=false]')];
          const button = buttons.find(({ textContent }) => textContent === label);
          if (text) button.form.querySelector('input').value = text;
          button.click();
        },
        label,
        text,
      );
    });
  for (const [button, secret] of [
    [{ authlevel: 0 }],
    [{ authlevel: 1 }, password],
    [{ authlevel: 2, authenticator: 'pin' }, '2468'],
  ]) {
    const sent = await site.send(button);
    await press('Pay now');
    if (secret) await press('Confirm', secret);
    await press('Close');
    expect(await site.bank.status(sent.notification_uuid)).toMatchObject({ action_response: 'PAY' });
  }
  const { outcomes, violations } = await page.evaluate(() => heard);
  expect([outcomes, violations]).toEqual([['submitted', 'submitted', 'submitted'], []]);
  expect(await page.evaluate(() => getComputedStyle(element).display)).toBe('block');
});
