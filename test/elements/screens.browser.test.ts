import axe from 'axe-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openGallery } from './open-gallery.js';

const browser = await launchChromium();
afterAll(() => browser.close());

async function visit(options = {}, origin = undefined) {
  const page = await openGallery(browser, { viewport: { width: 320, height: 900 }, ...options }, origin);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  const open = (name, settings = {}) => page.evaluate((args) => gallery.openPage(...args), [name, settings]);
  const button = (name) => page.getByRole('button', { name, exact: true });
  const heading = (name) => page.getByRole('heading', { name, exact: true });
  return { page, open, button, heading };
}

test.each([undefined, '042'])(
  'every generated path can be walked by label, with the number %s',
  async (number) => {
    const { page } = await visit();
    const { generated, passed, coverage } = await page.evaluate((typed) => walkPaths(typed), number);
    expect(passed).toBe(generated);
    expect(coverage.states.missing).toEqual([]);
    // Cancel is disabled while an answer is being sent, so that press never reaches a chart.
    const cancels = [0, 1, 2, 3, 4].map((level) => `level${level}.submitting: cancel -> (stays)`);
    // Only an expired request keeps levels 0 and 2 from starting, and the number page does not pass that on.
    const refusedStarts = (number ? [0, 2] : []).map(
      (level) => `level${level}.updateNotification: start [cannotStart] -> onUpdateNotification`,
    );
    expect(coverage.transitions.missing.toSorted()).toEqual([...cancels, ...refusedStarts].sort());
  },
);

test('on every page, axe finds nothing in either theme, nothing overflows, and each target has 44 px', async () => {
  const { page, open } = await visit();
  await page.addScriptTag({ content: axe.source });
  for (const name of await page.evaluate(() => gallery.pageNames)) {
    await open(name);
    const faults = await page.evaluate(async () => {
      const { element } = mounted;
      const found = [];
      for (const theme of ['light', 'dark']) {
        element.theme = theme;
        const { violations } = await globalThis.axe.run(element, { resultTypes: ['violations'] });
        found.push(...violations.map(({ id, nodes }) => `${theme} ${id}: ${nodes[0].html}`));
      }
      for (const target of element.shadowRoot.querySelectorAll('button, input'))
        if (Math.min(target.offsetWidth, target.offsetHeight) < 44) found.push(`small: ${target.outerHTML}`);
      if (document.documentElement.scrollWidth > innerWidth) found.push('overflow');
      return found;
    });
    expect(faults, name).toEqual([]);
  }
});

test('a button does not move when a request arrives or leaves', async () => {
  const { page, open, button } = await visit();
  await open('requests');
  await page.evaluate(() => mounted.list(...mounted.notifications, gallery.buildRequest({ id: 'n2' })));
  const measure = () => button('Approve').nth(1).boundingBox();
  const before = await measure();

  await page.evaluate(() => mounted.list(gallery.buildRequest({ id: 'n3' }), ...mounted.notifications));
  expect(await button('Approve').count()).toBe(3);
  expect(await measure()).toEqual(before);

  await page.evaluate(() =>
    mounted.list(...mounted.notifications.filter((one) => one.notification_uuid !== 'n1')),
  );
  await page.getByText('No longer open').waitFor();
  expect(await measure()).toEqual(before);
});

test("a request's text stays text, whole, and within the screen", async () => {
  const { page, open } = await visit();
  const subject = '<img src=x onerror="throw 1"><b>Pay</b>';
  const message = `<script>throw 2</script>\n${'W'.repeat(19_000)}`;
  await open('password', { request: { subject, message } });
  expect(await page.locator('[part=card-title]').textContent()).toBe(subject);
  expect(await page.locator('[part=card-text]').textContent()).toBe(message);
  expect(await page.locator('stepup-approvals').locator('img, b, script').count()).toBe(0);
  expect(await page.locator('.card').evaluate((card) => card.scrollWidth <= card.clientWidth)).toBe(true);
});

test("during a device's prompt, Cancel stays in sight below a long request, and covers no enlarged text", async () => {
  const { page, open, button } = await visit({ viewport: { width: 320, height: 568 } });
  await open('device', { request: { message: 'Pay. '.repeat(1000) } });
  const cancel = await button('Cancel').boundingBox();
  expect(cancel.y + cancel.height).toBeLessThanOrEqual(568);

  await page.addStyleTag({ content: 'html { font-size: 200% }' });
  await open('device');
  const card = await page.getByRole('article').boundingBox();
  expect((await page.locator('.status').boundingBox()).y).toBeGreaterThan(card.y + card.height);
});

test('a button keeps the focus while its work is awaited', async () => {
  const { page, open, button } = await visit();
  await open('report');
  await page.evaluate(() => {
    mounted.element.options.client.report = () => new Promise(() => {});
  });
  await button('Report it').press('Enter');
  await page.locator('.status').waitFor();
  expect(await page.locator('button:focus').allTextContents()).toEqual(['Report it']);
});

test('on every page, Tab reaches each button and field', async () => {
  const { page, open } = await visit();
  for (const name of await page.evaluate(() => gallery.pageNames)) {
    await open(name);
    const count = await page.evaluate(() => {
      const { shadowRoot } = mounted.element;
      globalThis.unreached = new Set(shadowRoot.querySelectorAll('button, input'));
      shadowRoot.querySelector('h2').focus();
      shadowRoot.addEventListener('focusin', ({ target }) => unreached.delete(target));
      return unreached.size;
    });
    for (let presses = 0; presses < count; presses++) await page.keyboard.press('Tab');
    expect(await page.evaluate(() => unreached.size), name).toBe(0);
  }
});

test('a number and a password can be given, and a prompt left, by keyboard alone', async () => {
  const { page, open, heading } = await visit();
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  await open('requests', { request: { authlevel: 1, numberDigits: 3 } });
  await keys('Tab', 'Tab', 'Tab', 'Enter', 'Escape');
  await heading('Requests').waitFor();
  await keys('Tab', 'Tab', 'Tab', 'Enter');
  await page.keyboard.insertText(' 6 96');
  expect(await page.getByLabel('Number').inputValue()).toBe('696');
  await keys('Enter');
  expect(await page.locator('form input[type=password]').getAttribute('autocomplete')).toBe(
    'current-password',
  );
  await page.keyboard.type('secret');
  await keys('Enter');
  await heading('Answer recorded').waitFor();
  expect(await page.evaluate(() => mounted.calls[0])).toMatchObject({ number: '696', password: 'secret' });
});

test('a wrong password empties the field, which keeps the focus and names the attempts left', async () => {
  const { page, open } = await visit();
  await open('password');
  expect(await page.locator('input:focus').inputValue()).toBe('');
  expect(await page.locator('[aria-live=assertive]').textContent()).toBe('Wrong password. Attempts left: 2');
});

test("a host draws a method's own question in a slot", async () => {
  const { page, open, button, heading } = await visit();
  await open('requests', { request: { authlevel: 2, method: 'card' } });
  await page.evaluate(() => {
    const { element } = mounted;
    element.addEventListener('stepup-question', ({ detail: { name } }) => {
      const read = Object.assign(document.createElement('button'), { slot: `question-${name}` });
      read.append('Read my card');
      read.onclick = () => element.answer('4711');
      element.replaceChildren(read);
    });
  });
  await button('Approve').click();
  await button('Read my card').waitFor();
  expect(await page.getByRole('textbox').count()).toBe(0);
  await button('Read my card').click();
  await heading('Answer recorded').waitFor();
});

test("a move or a framework's render keeps the prompt; removal ends it, and spares the host's engine", async () => {
  const { page, open } = await visit();
  await open('password');
  await page.getByLabel('Password').fill('half');
  await page.evaluate(() => {
    const { element } = mounted;
    Object.assign(element, { options: { ...element.options }, texts: { password: 'Passphrase' } });
    document.body.append(element);
  });
  expect(await page.getByLabel('Passphrase').inputValue()).toBe('half');

  await page.evaluate(() => mounted.element.remove());
  expect(await page.evaluate(() => mounted.element.shadowRoot.textContent)).toBe('');
  const { attempt, watch, outcome } = await page.evaluate(() => mounted.stepUp.getSnapshot());
  expect([attempt, watch, outcome.status]).toEqual([undefined, undefined, 'cancelled']);
  expect(
    await page.evaluate(async () => (await mounted.stepUp.getNotifications()).notifications.length),
  ).toBe(1);
});

test("appearing does not take the focus from the host's page", async () => {
  const { page, open } = await visit();
  await page.evaluate(() => document.body.appendChild(document.createElement('textarea')).focus());
  await open('requests');
  expect(await page.evaluate(() => document.activeElement.localName)).toBe('textarea');
});

test('an insecure page says so, and tells the developer', async () => {
  // The page's route answers for this name, so it is never looked up.
  const { page, heading } = await visit({}, 'http://bank.test');
  const cause = await page.evaluate(
    () =>
      new Promise((resolve) =>
        gallery.mount().element.addEventListener('stepup-error', ({ detail }) => resolve(detail.message)),
      ),
  );
  expect(cause).toContain('not a secure context');
  await heading('This page is not secure').waitFor();
});
