import axe from 'axe-core';
import { expect, onTestFinished } from 'vitest';
import { addAuthenticator } from '../support/virtual-authenticator.js';
import { startPlayground } from './start.js';

/** A fresh playground, open in a page. The test fails if the page throws, breaks its CSP or calls another host. */
export async function visit(browser, { hasAuthenticator = true, env, prepare } = {}) {
  const playground = await startPlayground(env, { isBundled: true });
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: 'reduce',
  });
  const page = await context.newPage();
  // Patience for a busy machine, and for the face models to load.
  page.setDefaultTimeout(30_001);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
  page.on(
    'request',
    (request) =>
      /^https?:/.test(request.url()) &&
      new URL(request.url()).origin !== playground.url &&
      faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const authenticator = hasAuthenticator ? await addAuthenticator(page) : undefined;
  await page.addInitScript(() =>
    addEventListener('stepup-outcome', ({ detail: { status, reason } }) => {
      window.lastOutcome = { status, reason };
    }),
  );
  await prepare?.(page);
  await page.goto(playground.url);

  const bank = page.getByRole('region', { name: 'The bank' });
  const phone = page.getByRole('region', { name: 'phone' });
  const press = (name, within = phone) => within.getByRole('button', { name, exact: true }).click();
  const screen = (name) => phone.locator(`[data-page="${name}"]`);
  // The list has arrived, so a test does not race with the page's start.
  await phone.getByRole('button', { name: 'Devices', disabled: false }).waitFor();

  async function enter(label, text) {
    await phone.getByLabel(label).fill(text);
    await press('Confirm');
  }

  /** Asks the bank for a code, and types it into the set-up's form. */
  async function typeSetUpCode() {
    const reply = page.waitForResponse('**/enrolment-code');
    await press('Get a set-up code');
    const { code } = await (await reply).json();
    await phone.getByLabel('The bank’s code').getByText(code).waitFor();
    await phone.getByLabel('Set-up code').fill(code);
  }

  return {
    playground,
    page,
    bank,
    phone,
    authenticator,
    press,
    screen,
    enter,
    typeSetUpCode,

    /** Sends a preset, and resolves its id. */
    async send(preset) {
      await bank.getByRole('radio', { name: new RegExp(`^${preset.replace('+', '\\+')}`) }).check();
      const reply = page.waitForResponse('**/generateRVN.htm');
      await press('Send request', bank);
      return (await (await reply).json()).notification_uuid;
    },

    /** Presses a button of the one request that is open. A request that has left lingers, with its buttons disabled. */
    tap: (name) =>
      phone.getByRole('article').getByRole('button', { name, exact: true, disabled: false }).click(),

    async setUp(choice = 'Set up without a selfie') {
      await press('Set up this device');
      await typeSetUpCode();
      await press(choice);
      await phone.getByRole('heading', { name: 'This device is set up' }).waitFor();
      await press('Close');
      await screen('requests').waitFor();
    },

    /** The outcome that the element last reported, once the phone shows one. Unless `stays`, it then returns to the list. */
    async outcome({ stays = false } = {}) {
      await screen('outcome').waitFor();
      const { status, reason } = await page.evaluate(() => window.lastOutcome);
      if (!stays) await press('Close', screen('outcome'));
      return reason ? `${status}: ${reason}` : status;
    },
    chartShows: (state) =>
      page.frameLocator('iframe').locator(`[data-state="${state}"][data-active]`).waitFor(),

    /** What axe finds in the page as it is now. The chart's frame has tests of its own. */
    async accessibilityFaults() {
      // Evaluated, because the page's CSP would refuse a script tag.
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate('axe.run(document, { iframes: false })');
      return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
    },
  };
}
