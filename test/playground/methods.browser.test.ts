import { afterAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const passed = (method, steps) => ({
  action_response: 'YES',
  method,
  steps: Object.entries(steps).map(([name, proof_type]) => ({ name, proof_type })),
});

test('a PIN, a password with a fingerprint, and a finger or a PIN each pass only with their steps', async () => {
  const {
    playground,
    bank,
    phone,
    authenticator,
    send,
    tap,
    press,
    screen,
    setUp,
    enter,
    outcome,
    chartShows,
  } = await visit(browser);
  await setUp();
  const pin = await phone.locator('code').last().textContent();

  const byPin = await send('PIN');
  await tap('Approve');
  await chartShows('customCheck');
  await enter(/^Code$/, '0000');
  await screen('code').getByText('Wrong code. Attempts left: 2').waitFor();
  await enter(/^Code$/, pin);
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(byPin)).toMatchObject(passed('pin', { pin: 'custom' }));

  await authenticator('setResponseOverrideBits', { isBogusSignature: true });
  const byEither = await send('Finger or PIN');
  await tap('Approve');
  await enter(/^Code$/, pin);
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(byEither)).toMatchObject(passed('handy', { pin: 'custom' }));

  const byBoth = await send('Password + finger');
  await tap('Approve');
  await enter('Password', 'open-sesame');
  expect(await outcome()).toBe('failed: not-verified');
  expect(await playground.fetchStatus(byBoth)).toMatchObject({ status: 'ACTIVE' });
  await authenticator('setResponseOverrideBits', {});
  await tap('Approve');
  await enter('Password', 'open-sesame');
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(byBoth)).toMatchObject(
    passed('strong', { password: 'password', device: 'webauthn' }),
  );
  await press('Receipt', bank.locator(`[data-sent="${byBoth}"]`));
  await bank.getByRole('dialog').getByText('Valid', { exact: true }).waitFor();
  await bank.getByRole('dialog').getByText('password, device', { exact: true }).waitFor();
});

test("the card reader's response passes for its own challenge only", async () => {
  const { playground, phone, send, tap, press, enter, outcome, accessibilityFaults } = await visit(browser);
  const reader = phone.getByRole('form', { name: 'Card reader' });
  async function readResponse() {
    await reader.getByLabel('Challenge').fill(await phone.locator('[data-challenge]').textContent());
    await press('OK', reader);
    return reader
      .getByRole('status')
      .getByText(/^\d{6}$/)
      .textContent();
  }

  const id = await send('Card reader');
  await tap('Approve');
  await phone.locator('input[name=response]:focus').waitFor();
  const first = await readResponse();
  await enter('The reader’s response', first === '000000' ? '111111' : '000000');
  await phone.getByText('Wrong response. Attempts left: 2').waitFor();
  expect(await accessibilityFaults()).toEqual([]);
  await enter('The reader’s response', first);
  await phone.getByText('Wrong response. Attempts left: 1').waitFor();
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'ACTIVE' });

  await enter('The reader’s response', await readResponse());
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(id)).toMatchObject(passed('card', { card: 'custom' }));
});
