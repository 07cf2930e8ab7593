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
  expect(await phone.locator('.message').textContent()).toBe(markup);
  expect(await page.locator('#app img, #app b').count()).toBe(0);

  await playground.call('cancelRVN.htm', { notification_uuid: id });
  await phone.getByText('Nothing to answer').waitFor();
  await bank.getByText('CANCELLED', { exact: true }).waitFor();
});

test("no direction override in a bank's text reaches the screen", async () => {
  const { playground, page, bank, phone, press } = await visit(browser);
  const text = 'Pay \u202eRUE 00.21';
  const actions = [{ label: 'Approve', action: text, authlevel: 0 }];
  await playground.send({ msg_id: text, subject: text, message: text, label: { Approve: text }, actions });
  const shown = () =>
    page.locator('#app').evaluate((app) => {
      const copy = app.cloneNode(true);
      // The editors hold the exact JSON.
      for (const editor of copy.querySelectorAll('textarea')) editor.remove();
      return copy.textContent;
    });
  await phone.getByRole('article').waitFor();
  expect(await shown()).not.toContain('\u202e');
  await press('Pay RUE 00.21');
  await press('Receipt', bank);
  await bank.getByText('Valid', { exact: true }).waitFor();
  expect(await shown()).not.toContain('\u202e');
});

test('a double click answers one request, and not the one that takes its place', async () => {
  const { playground, page, phone } = await visit(browser);
  const [older, newer] = [await playground.send(), await playground.send()];
  await phone.locator(`[data-notification="${newer}"] [data-action]`).click();
  await phone.getByText('Answer recorded').waitFor();
  await phone.locator(`[data-notification="${older}"] [data-action]`).dispatchEvent('click', { detail: 2 });
  expect(await page.getByRole('dialog').count()).toBe(0);
  expect(await playground.fetchStatus(older)).toMatchObject({ status: 'ACTIVE' });
});

test('a request that the bank withdraws during a prompt ends it, and is not recorded', async () => {
  const { playground, bank, dialog, send, press, outcome } = await visit(browser);
  const id = await send('Level 1');
  await press('Approve');
  await press('Withdraw', bank);
  await bank.getByText('CANCELLED', { exact: true }).waitFor();
  expect(await outcome()).toBe('failed: refused');
  expect(await dialog.count()).toBe(0);
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'CANCELLED', action_response: 'NONE' });
});

test('the message field and the JSON body edit one request, and broken JSON is kept and explained', async () => {
  const { bank, phone, press } = await visit(browser);
  await bank.getByLabel('Message').fill('Pay "1 €"?');
  await bank.getByText('Edit the JSON body').click();
  const body = bank.getByLabel('JSON body');
  const text = await body.inputValue();
  await body.fill(text.slice(0, -1));
  await press('Send request', bank);
  expect(await bank.getByRole('alert').textContent()).toMatch(/^Error 2607/);
  expect(await body.inputValue()).toBe(text.slice(0, -1));

  await body.fill(text);
  await press('Send request', bank);
  await phone.getByText('Pay "1 €"?').waitFor();
});

test('an open page says when the server stops, and carries on when it is back', async () => {
  const env = { STEPUP_DATA: temporaryFolder() };
  const { playground, bank, phone, enrol, press, outcome } = await visit(browser, { env });
  await enrol('device key', 'Use fingerprint, face or screen lock');
  await playground.stop();
  await bank.getByText('The server has stopped').waitFor();
  await phone.getByRole('alert').getByText('Offline.').waitFor();

  const again = await startPlayground({ ...env, PORT: playground.port });
  await again.send({
    actions: [{ label: 'Approve', action: 'YES', authlevel: 3, authenticator: 'DeviceLDA' }],
  });
  await phone.getByText('Pay 12.00 EUR?').waitFor();
  await press('Approve');
  expect(await outcome()).toBe('submitted');
  expect(await phone.getByRole('alert').count()).toBe(0);
});

test('the phone says when its session has ended, and signs in again', async () => {
  const { playground, phone, send, press, outcome, accessibilityFaults } = await visit(browser);
  await playground.stop();
  await startPlayground({ PORT: playground.port });
  await phone.getByRole('alert').getByText('Signed out.').waitFor();
  expect(await accessibilityFaults()).toEqual([]);
  await press('Sign in again');
  await phone.getByText('Nothing to answer').waitFor();
  await send('Level 0');
  await press('Approve');
  expect(await outcome()).toBe('submitted');
});

test('a step-up can be cancelled and finished by keyboard alone', async () => {
  const { page, phone, dialog, outcome } = await visit(browser);
  async function tabTo(caption) {
    for (let presses = 0; presses < 20; presses++) {
      await page.keyboard.press('Tab');
      if ((await page.evaluate(() => document.activeElement.textContent)) === caption)
        return page.keyboard.press('Enter');
    }
    throw new Error(`Tab never reached ${caption}.`);
  }
  await tabTo('Send request');
  await phone.getByRole('article').waitFor();
  await tabTo('Approve');
  await dialog.waitFor();
  await page.keyboard.press('Escape');
  expect(await outcome()).toBe('cancelled: user-cancelled');
  expect(await phone.locator(':focus').count()).toBe(1);

  await tabTo('Approve');
  await dialog.waitFor();
  await page.keyboard.type('open-sesame\n');
  expect(await outcome()).toBe('submitted');
});

test.each(['light', 'dark'])(
  'axe finds no fault on any screen in the %s theme, and all fits 1280 by 720',
  async (colorScheme) => {
    const { page, bank, dialog, send, press, enterPassword, outcome, accessibilityFaults } = await visit(
      browser,
      {
        colorScheme,
        hasAuthenticator: false,
      },
    );
    const screens = {
      empty: async () => {},
      refusal: () => send('Error 3628').then(() => bank.getByRole('alert').waitFor()),
      'not enrolled': () => send('Level 3'),
      blocked: () => press('Approve').then(outcome),
      enrolment: () => press('Enrol device key').then(() => dialog.locator('.primary:enabled').waitFor()),
      'too new': () => press('Use a software key').then(() => dialog.waitFor({ state: 'detached' })),
      recorded: () => press('Reject').then(outcome),
      'wrong password': async () => {
        await send('Level 1');
        await press('Approve');
        await enterPassword('wrong');
        await dialog.getByRole('alert').waitFor();
      },
      cancelled: () => press('Cancel').then(outcome),
      number: async () => {
        await bank.getByLabel('Ask for a matching number').check();
        await send('Level 0');
        await bank.locator('[data-number]').waitFor();
        await bank.getByLabel('Ask for a matching number').uncheck();
      },
      reported: async () => {
        await page.getByRole('button', { name: 'This was not me' }).first().click();
        await bank.getByText('this was not them').waitFor();
      },
      receipt: () => press('Receipt', bank).then(() => bank.getByText('Valid', { exact: true }).waitFor()),
      tampered: async () => {
        await bank.getByLabel('Tamper with the text').fill('Other');
        await press('Verify', bank);
        await bank.getByText('Not valid').waitFor();
      },
      'selfie consent': async () => {
        await press('Close', bank);
        await press('Reject');
        await send('Level 4');
        await press('Approve');
      },
      'open details': async () => {
        for (const summary of await bank.locator('summary').all()) await summary.click();
      },
    };
    for (const [screen, reach] of Object.entries(screens)) {
      await reach();
      expect(await accessibilityFaults(), screen).toEqual([]);
      const size = await page.evaluate(() => [
        document.documentElement.scrollWidth,
        document.documentElement.scrollHeight,
      ]);
      expect(size, screen).toEqual([1280, 720]);
    }
  },
);
