import { afterAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const answered = (fields) => ({ status: 'UPDATED', action_response: 'YES', ...fields });

test('after one set-up, levels 0 to 3 each succeed, and the bank learns what was proved', async () => {
  const { playground, bank, phone, send, tap, press, setUp, enter, outcome, chartShows } =
    await visit(browser);
  await setUp();
  const steps = [
    [async () => {}, { authenticator: 'None', proof_type: 'none' }],
    [
      async () => {
        await chartShows('passwordPrompt');
        await enter('Password', await phone.locator('code').first().textContent());
      },
      { authenticator: 'Password', proof_type: 'password' },
    ],
    [() => chartShows('customCheck').then(() => press('I am sure')), { proof_type: 'none' }],
    [async () => {}, { authenticator: 'DeviceLDA', proof_type: 'webauthn' }],
  ];
  for (const [authlevel, [prove, recorded]] of steps.entries()) {
    const id = await send(`Level ${authlevel}`);
    await tap('Approve');
    await prove();
    expect(await outcome()).toBe('submitted');
    expect(await playground.fetchStatus(id)).toMatchObject(
      answered({ authlevel, is_ds_verified: true, ...recorded }),
    );
    await bank.locator(`[data-sent="${id}"] dl`).getByText(recorded.proof_type, { exact: true }).waitFor();
  }
});

test('a wrong password retries, then locks every request, until the demo lifts the lock', async () => {
  const { playground, page, phone, send, tap, press, screen, enter, outcome } = await visit(browser);
  const id = await send('Level 1');
  await tap('Approve');
  for (const left of [2, 1]) {
    await enter('Password', 'wrong');
    await screen('password').getByText(`Wrong password. Attempts left: ${left}`).waitFor();
  }
  await enter('Password', 'wrong');
  expect(await outcome()).toBe('failed: attempts-exhausted');

  // A new page has a new engine, so this refusal is the server's.
  await page.reload();
  await tap('Approve');
  await enter('Password', 'open-sesame');
  expect(await outcome({ stays: true })).toBe('failed: attempts-exhausted');
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'ACTIVE' });

  await press('Lift locks', phone);
  await tap('Approve');
  await enter('Password', 'open-sesame');
  expect(await outcome()).toBe('submitted');
});

test('a passkey that fails in any way is blocked with no password prompt, and Reject still works', async () => {
  const { playground, page, authenticator, send, tap, setUp, outcome, chartShows } = await visit(browser);
  await setUp();
  const id = await send('Level 3');
  for (const [fault, command, settings] of [
    ['an assertion without user verification', 'setResponseOverrideBits', { isBadUV: true }],
    ['a bad signature', 'setResponseOverrideBits', { isBogusSignature: true }],
    ['a person who is not verified', 'setUserVerified', { isUserVerified: false }],
  ]) {
    await authenticator('setResponseOverrideBits', {});
    await authenticator(command, settings);
    await tap('Approve');
    expect(await outcome(), fault).toBe('failed: not-verified');
    await chartShows('blocked');
    expect(await page.locator('input[type=password], [role=dialog]').count()).toBe(0);
    expect(await playground.fetchStatus(id)).toMatchObject({ status: 'ACTIVE' });
  }

  await tap('Reject');
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'UPDATED', action_response: 'NO' });
});

test("Cancel ends a device prompt that is waiting, and the next tap's prompt works", async () => {
  const { authenticator, page, send, tap, press, setUp, outcome } = await visit(browser);
  await setUp();
  await send('Level 3');
  await authenticator('setAutomaticPresenceSimulation', { enabled: false });
  await Promise.all([page.waitForResponse('**/device-challenge'), tap('Approve')]);
  await press('Cancel');
  expect(await outcome()).toBe('cancelled: user-cancelled');
  await authenticator('setAutomaticPresenceSimulation', { enabled: true });
  await tap('Approve');
  expect(await outcome()).toBe('submitted');
});

test('with no platform authenticator the page says so, and its labelled software key signs, also after a reload', async () => {
  const { playground, page, phone, send, tap, press, outcome } = await visit(browser, {
    hasAuthenticator: false,
  });
  await phone.getByText('The fingerprint sensor is simulated.').waitFor();
  const id = await send('Level 3');
  await page.reload();

  await tap('Approve');
  await phone.getByRole('dialog').getByText('A software key signs, for this demo only.').waitFor();
  await press('Use the wrong finger');
  expect(await outcome()).toBe('failed: not-verified');

  await tap('Approve');
  await press('Touch the sensor');
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(id)).toMatchObject(answered({ proof_type: 'software-key' }));
});

test("a set-up needs the bank's code, its key cannot answer an older request, and a removed key answers nothing", async () => {
  const { playground, page, phone, send, tap, press, screen, typeSetUpCode, outcome } = await visit(browser);
  const id = await send('Level 3');
  await press('Set up this device');
  await phone.getByLabel('Set-up code').fill('000000');
  await press('Set up without a selfie');
  await screen('set-up')
    .getByText(/not approve/)
    .waitFor();
  await typeSetUpCode();
  await press('Set up without a selfie');
  await press('Close');

  await tap('Approve');
  expect(await outcome({ stays: true })).toBe('failed: not-enrolled');
  await screen('outcome').getByText('This request was sent before you set up this check.').waitFor();
  await page.frameLocator('iframe').getByText('failed: credential-too-new').waitFor();
  await Promise.all([page.waitForResponse('**/bank/requests'), press('Ask for a new request')]);
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'CANCELLED' });
  await expect.poll(() => phone.getByText('Time left').count()).toBe(1);
  await tap('Approve');
  expect(await outcome()).toBe('submitted');

  await send('Level 3');
  await press('Devices');
  await press('Remove', phone.getByRole('article').filter({ hasText: 'Passkey' }));
  await press('Remove', screen('remove'));
  await press('Back', screen('devices'));
  await phone.getByRole('heading', { name: 'This device is not set up' }).waitFor();
  await tap('Approve');
  expect(await outcome()).toBe('failed: not-enrolled');
});
