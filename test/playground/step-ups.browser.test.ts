import { afterAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const platformKey = ['device key', 'Use fingerprint, face or screen lock'];
const answered = (fields) => ({ status: 'UPDATED', action_response: 'YES', ...fields });

test('levels 0 to 3 each succeed, and the bank learns what was proved', async () => {
  const { playground, bank, dialog, send, press, enrol, enterPassword, outcome, chartShows } =
    await visit(browser);
  await enrol(...platformKey);
  const steps = [
    [async () => {}, { authenticator: 'None', proof_type: 'none' }],
    [
      async () => {
        await chartShows('passwordPrompt');
        await enterPassword(await dialog.locator('code').textContent());
      },
      { authenticator: 'Password', proof_type: 'password' },
    ],
    [() => chartShows('customCheck').then(() => press('Confirm')), { proof_type: 'none' }],
    [async () => {}, { authenticator: 'DeviceLDA', proof_type: 'webauthn' }],
  ];
  for (const [authlevel, [prove, recorded]] of steps.entries()) {
    const id = await send(`Level ${authlevel}`);
    await press('Approve');
    await prove();
    expect(await outcome()).toBe('submitted');
    expect(await playground.fetchStatus(id)).toMatchObject(
      answered({ authlevel, is_ds_verified: true, ...recorded }),
    );
    await bank.locator(`[data-sent="${id}"] dl`).getByText(recorded.proof_type, { exact: true }).waitFor();
  }
});

test('a wrong password retries, then locks every request, until the demo lifts the lock', async () => {
  const { playground, page, dialog, send, press, enterPassword, outcome } = await visit(browser);
  const id = await send('Level 1');
  await press('Approve');
  await enterPassword('');
  await dialog.getByText('Type the password first.').waitFor();
  for (const left of ['2 attempts', '1 attempt']) {
    await enterPassword('wrong');
    await dialog.getByText(`Wrong password. ${left} left.`).waitFor();
  }
  await enterPassword('wrong');
  expect(await outcome()).toBe('failed: attempts-exhausted');

  // A new page has a new engine, so this refusal is the server's.
  await page.reload();
  await press('Approve');
  await enterPassword('open-sesame');
  expect(await outcome()).toBe('failed: attempts-exhausted');
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'ACTIVE' });

  await press('Lift the lock (demo only)');
  await page.locator('[data-outcome]').waitFor({ state: 'detached' });
  await press('Approve');
  await enterPassword('open-sesame');
  expect(await outcome()).toBe('submitted');
});

test.each([
  ['a person who is not verified', 'setUserVerified', { isUserVerified: false }],
  ['an assertion without user verification', 'setResponseOverrideBits', { isBadUV: true }],
  ['a bad signature', 'setResponseOverrideBits', { isBogusSignature: true }],
])('%s is blocked with no password prompt, and Reject still works', async (_case, command, settings) => {
  const { playground, page, phone, authenticator, send, press, enrol, outcome, chartShows } =
    await visit(browser);
  await enrol(...platformKey);
  const id = await send('Level 3');
  await authenticator(command, settings);
  await press('Approve');
  expect(await outcome()).toBe('failed: not-verified');
  await chartShows('blocked');
  expect(await page.locator('input[type=password], [role=dialog]').count()).toBe(0);
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'ACTIVE' });

  await press('Reject');
  await phone.getByText('Answer recorded').waitFor();
  expect(await playground.fetchStatus(id)).toMatchObject({ status: 'UPDATED', action_response: 'NO' });
});

test("Cancel ends a device prompt that is waiting, and the next tap's prompt works", async () => {
  const { authenticator, page, send, press, enrol, outcome } = await visit(browser);
  await enrol(...platformKey);
  await send('Level 3');
  await authenticator('setAutomaticPresenceSimulation', { enabled: false });
  await Promise.all([page.waitForResponse('**/device-challenge'), press('Approve')]);
  await press('Cancel');
  expect(await outcome()).toBe('cancelled: user-cancelled');
  await authenticator('setAutomaticPresenceSimulation', { enabled: true });
  await press('Approve');
  expect(await outcome()).toBe('submitted');
});

test('with no platform authenticator the page says so, and its labelled software key signs, also after a reload', async () => {
  const { playground, page, phone, dialog, send, press, enrol, outcome } = await visit(browser, {
    hasAuthenticator: false,
  });
  await phone.getByText('No platform authenticator here').waitFor();
  await enrol('device key', 'Use a software key');
  await page.reload();
  const id = await send('Level 3');

  await press('Approve');
  await dialog.getByText('Software key, for this demo only.').waitFor();
  await press('Simulate a failed check');
  expect(await outcome()).toBe('failed: not-verified');

  await press('Approve');
  await press('Sign with the software key');
  expect(await outcome()).toBe('submitted');
  expect(await playground.fetchStatus(id)).toMatchObject(answered({ proof_type: 'software-key' }));
});

test('the 3628 preset is refused with its code, and nothing reaches the phone', async () => {
  const { bank, phone, send, press } = await visit(browser);
  expect(await send('Error 3628')).toBeUndefined();
  expect(await bank.getByRole('alert').textContent()).toMatch(/^Error 3628: .*authenticator/);
  await press('Refresh');
  await phone.getByText('Nothing to answer').waitFor();
});

describe('enrolment', () => {
  test('a request older than the key cannot be answered by it, and the phone has it sent again', async () => {
    const { playground, page, phone, dialog, send, press, outcome } = await visit(browser);
    const id = await send('Level 3');
    await press('Enrol this device');
    await press(platformKey[1], dialog);
    await phone.getByText('You enrolled after this request was sent').waitFor();
    await press('Approve');
    expect(await outcome()).toBe('failed: not-enrolled');
    await phone.getByText('This request was sent before you set up this check.').waitFor();
    await page.frameLocator('iframe').getByText('failed: credential-too-new').waitFor();

    await press('Send it again');
    await phone.locator(`[data-notification]:not([data-notification="${id}"])`).waitFor();
    expect(await playground.fetchStatus(id)).toMatchObject({ status: 'CANCELLED' });
    await press('Approve');
    expect(await outcome()).toBe('submitted');
  });

  test("needs the bank's code, and a removed key answers nothing", async () => {
    const { phone, dialog, send, press, outcome } = await visit(browser);
    await press('Enrol device key');
    await dialog.locator('button:enabled', { hasText: platformKey[1] }).waitFor();
    await dialog.getByLabel('One-time code').fill('000000');
    await press(platformKey[1]);
    expect(await dialog.getByRole('alert').textContent()).toMatch(/did not approve/);

    await press(platformKey[1]);
    await dialog.waitFor({ state: 'detached' });
    await send('Level 3');
    await press('Remove device key');
    await phone.getByText('Level 3 needs an enrolled device key.').waitFor();
    await press('Approve');
    expect(await outcome()).toBe('failed: not-enrolled');
  });
});
