import { afterAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { startPlayground, temporaryFolder } from './start.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

test("another client's request comes and goes with no reload, and its markup stays text", async () => {
  const { playground, page, bank, phone } = await visit(browser);
  const markup = '<img src=x onerror="alert(1)"><b>bold</b>';
  const id = await playground.send({ subject: markup, message: markup, label: { Approve: markup } });
  await phone.getByRole('button', { name: markup }).waitFor();
  await bank.getByText(markup).waitFor();
  expect(await phone.locator('[part=card-text]').textContent()).toBe(markup);
  expect(await page.locator('#app img, #app b').count()).toBe(0);

  await playground.call('cancelRVN.htm', { notification_uuid: id });
  await phone.getByText('No longer open').waitFor();
  await bank.getByText('CANCELLED', { exact: true }).waitFor();
});

test("no direction override in a bank's text reaches the screen", async () => {
  const { playground, page, bank, phone, tap, press } = await visit(browser);
  const text = 'Pay \u202eRUE 00.21';
  const actions = [{ label: 'Approve', action: text, authlevel: 0 }];
  await playground.send({ msg_id: text, subject: text, message: text, label: { Approve: text }, actions });
  const shown = () =>
    page.locator('#app').evaluate((app) => {
      const copy = app.cloneNode(true);
      // The editors hold the exact JSON.
      for (const editor of copy.querySelectorAll('textarea')) editor.remove();
      return copy.textContent + app.querySelector('stepup-approvals').shadowRoot.textContent;
    });
  await phone.getByRole('article').waitFor();
  expect(await shown()).not.toContain('\u202e');
  await tap('Pay RUE 00.21');
  await press('Receipt', bank);
  await bank.getByText('Valid', { exact: true }).waitFor();
  expect(await shown()).not.toContain('\u202e');
});

test('a request that the bank withdraws during a prompt ends it, and is not recorded', async () => {
  const { playground, bank, phone, send, tap, press, outcome } = await visit(browser);
  const id = await send('Level 1');
  await tap('Approve');
  await phone.getByLabel('Password').waitFor();
  await press('Withdraw', bank);
  await bank.getByText('CANCELLED', { exact: true }).waitFor();
  expect(await outcome()).toBe('failed: refused');
  expect(await phone.getByLabel('Password').count()).toBe(0);
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'CANCELLED', action_response: 'NONE' });
});

test('the form edits one request, and explains broken JSON and the 3628 preset, which reach no phone', async () => {
  const { playground, bank, phone, send, press } = await visit(browser);
  expect(await send('Error 3628')).toBeUndefined();
  expect(await bank.getByRole('alert').textContent()).toMatch(/^Error 3628: .*authenticator/);

  await bank.getByRole('radio', { name: 'Level 1' }).check();
  await bank.getByLabel('Message').fill('Pay "1 €"?');
  await bank.getByText('Edit the JSON body').click();
  const body = bank.getByLabel('JSON body');
  const text = await body.inputValue();
  await body.fill(text.slice(0, -1));
  await press('Send request', bank);
  expect(await bank.getByRole('alert').textContent()).toMatch(/^Error 2607/);
  expect(await body.inputValue()).toBe(text.slice(0, -1));

  expect((await playground.asPhone('device/notifications')).notifications).toEqual([]);

  await body.fill(text);
  await press('Send request', bank);
  await phone.getByRole('article').getByText('Pay "1 €"?').waitFor();
});

test('an open page says when the server stops, carries on when it is back, and signs in again when its session has ended', async () => {
  const env = { STEPUP_DATA: temporaryFolder() };
  const { playground, page, bank, phone, setUp, send, tap, press, outcome, accessibilityFaults } =
    await visit(browser, { env });
  const restart = (variables) =>
    startPlayground({ ...variables, PORT: playground.port }, { isBundled: true });
  const notice = (name) => phone.getByRole('heading', { name });
  await setUp();
  await playground.stop();
  await bank.getByText('The server has stopped').waitFor();
  await notice('No connection').waitFor();

  const again = await restart(env);
  await again.send({
    actions: [{ label: 'Approve', action: 'YES', authlevel: 3, authenticator: 'DeviceLDA' }],
  });
  await tap('Approve');
  expect(await outcome()).toBe('submitted');
  expect(await notice('No connection').count()).toBe(0);

  await again.stop();
  await restart({});
  await notice('Your session has ended').waitFor();
  expect(await accessibilityFaults()).toEqual([]);
  await Promise.all([page.waitForEvent('load'), press('Sign in again')]);
  await notice('Nothing to answer').waitFor();
  await send('Level 0');
  await tap('Approve');
  expect(await outcome()).toBe('submitted');
});

test("a request can be sent, and the simulated sensor's prompt cancelled and passed, by keyboard alone", async () => {
  const { page, bank, phone, outcome } = await visit(browser);
  async function tabTo(within, name) {
    const target = within.getByRole('button', { name, exact: true, disabled: false });
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press('Tab');
      if (await target.evaluate((button) => button.matches(':focus'))) return page.keyboard.press('Enter');
    }
    throw new Error(`Tab never reached ${name}.`);
  }
  await phone.getByRole('link', { name: 'Simulate the sensor' }).press('Enter');
  await phone.getByText('The fingerprint sensor is simulated.').waitFor();
  await bank.getByRole('radio', { name: 'Level 3' }).press('Space');
  await tabTo(bank, 'Send request');
  await tabTo(phone, 'Approve');
  await phone.getByRole('dialog').waitFor();
  await page.keyboard.press('Escape');
  expect(await outcome({ stays: true })).toBe('cancelled: user-cancelled');
  await phone.locator('h2:focus').waitFor();

  await tabTo(phone, 'Close');
  await tabTo(phone, 'Approve');
  await tabTo(phone, 'Touch the sensor');
  expect(await outcome()).toBe('submitted');
});

test('axe finds no fault on any screen in either theme, and all fits 1280 by 720', async () => {
  const { page, bank, phone, send, tap, press, screen, enter, outcome, accessibilityFaults } = await visit(
    browser,
    {
      hasAuthenticator: false,
    },
  );
  const screens = {
    refusal: () => send('Error 3628').then(() => bank.getByRole('alert').waitFor()),
    sensor: async () => {
      await send('Level 3');
      await tap('Approve');
      await phone.getByRole('dialog').waitFor();
    },
    recorded: () => press('Touch the sensor').then(() => outcome({ stays: true })),
    'number and card reader': async () => {
      await bank.getByLabel('Ask for a matching number').check();
      await send('Card reader');
      await tap('Approve');
      await enter('Number', await bank.locator('[data-number]').textContent());
      await phone.locator('[data-challenge]').waitFor();
    },
    reported: async () => {
      await press('Cancel').then(outcome);
      await tap('This was not me');
      await press('Report it');
      await screen('result').waitFor();
      await bank.getByText('this was not them').waitFor();
    },
    receipt: () => press('Receipt', bank).then(() => bank.getByText('Valid', { exact: true }).waitFor()),
    tampered: async () => {
      await bank.getByLabel('Tamper with the text').fill('Other');
      await press('Verify', bank);
      await bank.getByText('Not valid').waitFor();
    },
    'open details': async () => {
      await press('Close', bank);
      await bank.getByText('Not valid').waitFor({ state: 'detached' });
      for (const summary of await bank.locator('summary').all()) await summary.click();
    },
  };
  for (const [name, reach] of Object.entries(screens)) {
    await reach();
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      expect(await accessibilityFaults(), `${name}, ${colorScheme}`).toEqual([]);
    }
    const size = await page.evaluate(() => [
      document.documentElement.scrollWidth,
      document.documentElement.scrollHeight,
    ]);
    expect(size, name).toEqual([1280, 720]);
  }
});
