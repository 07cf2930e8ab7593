import { readFileSync } from 'node:fs';
import { verifyReceipt } from 'stepup-verifier/client';
import { afterAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { request, startPlayground, temporaryFolder } from './start.js';
import { visit } from './visit.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const otherThan = (number) => (number === '000' ? '111' : '000');

describe('number matching', () => {
  test("the bank's number passes after a wrong one did not, and the pane keeps it over a reload", async () => {
    const { playground, page, bank, send, tap, screen, enter, outcome } = await visit(browser);
    await bank.getByLabel('Ask for a matching number').check();
    const id = await send('Level 1');
    const number = await bank.locator('[data-number]').textContent();
    await tap('Approve');
    await enter('Number', otherThan(number));
    await enter('Password', 'open-sesame');
    await screen('outcome').getByText('That is not the number').waitFor();

    await page.reload();
    expect(await bank.locator('[data-number]').textContent()).toBe(number);
    await tap('Approve');
    await enter('Number', number);
    await enter('Password', 'open-sesame');
    expect(await outcome()).toBe('submitted');
    expect(await playground.fetchStatus(id)).toMatchObject({ action_response: 'YES' });
    await bank.getByText('UPDATED', { exact: true }).waitFor();
  });

  test("three wrong numbers end another client's request, the bank is told why, and sends a new one when asked", async () => {
    const { playground, bank, tap, press, screen, enter } = await visit(browser);
    const actions = [{ label: 'Approve', action: 'YES', authlevel: 0, match_number: true }];
    const { match_number } = await playground.call('generateRVN.htm', request({ actions }));
    expect(await bank.locator('[data-number]').textContent()).toBe(match_number);
    await tap('Approve');
    for (let tries = 0; tries < 3; tries++) {
      if (tries > 0) await press('Try again');
      await enter('Number', otherThan(match_number));
    }
    await screen('outcome').getByText('closed after too many wrong numbers').waitFor();
    await bank.getByText('Three wrong numbers ended it.').waitFor();

    await press('Ask for a new request');
    await tap('Approve');
    await enter('Number', await bank.locator('[data-number]').textContent());
    await bank.getByText('UPDATED', { exact: true }).waitFor();
  });
});

test('a flood is listed whole and pushed in part, and "This was not me" ends a request and mutes the next', async () => {
  const { playground, bank, phone, send, press, accessibilityFaults } = await visit(browser);
  await press('Send a flood', bank);
  await phone.getByRole('article').nth(11).waitFor();
  await bank.getByText('Push held back').nth(1).waitFor();
  const ids = await bank
    .locator('[data-sent]')
    .evaluateAll((items) => items.map((item) => item.dataset.sent));
  const deliveries = await Promise.all(
    ids.map(async (id) => (await playground.fetchStatus(id)).delivery_status),
  );
  expect(deliveries).toEqual(['NONE', 'NONE', ...Array(10).fill('NOTIFIED')]);
  expect(await accessibilityFaults()).toEqual([]);

  await press('This was not me', phone.getByRole('article', { name: 'Sign-in 12' }));
  await press('Report it');
  await phone.getByRole('heading', { name: 'Reported', exact: true }).waitFor();
  await bank.locator(`[data-sent="${ids[0]}"]`).getByText('this was not them').waitFor();
  expect(await playground.fetchStatus(ids[0])).toMatchObject({
    status: 'CANCELLED',
    cancel_reason: 'reported',
  });

  await bank
    .locator(`[data-sent="${await send('Level 0')}"]`)
    .getByText('the customer reported one')
    .waitFor();
});

describe('receipts', () => {
  const listFacts = (bank, name) => bank.getByRole('region', { name }).locator('dt').allTextContents();

  /** Resolves the verdict's words, after an edit of the open receipt. */
  async function verdictAfter({ bank, press }, edit) {
    await edit();
    const verdict = bank.getByRole('dialog').getByRole('status');
    await verdict.getByText('Not verified yet').waitFor();
    await press('Verify', bank);
    await verdict.getByText('Not verified yet').waitFor({ state: 'detached' });
    return verdict.textContent();
  }

  test("a receipt of Chromium's passkey verifies, and a changed amount does not, also when it is signed again", async () => {
    const visitor = await visit(browser);
    const { playground, page, bank, send, tap, press, setUp, outcome } = visitor;
    await setUp();
    const id = await send('Level 3');
    await tap('Approve');
    expect(await outcome()).toBe('submitted');

    const { receipt } = await playground.call(`receipts/${id}`);
    const { origin, hostname: rpId } = new URL(page.url());
    const jwks = await playground.call('.well-known/jwks.json');
    expect(await verifyReceipt(receipt, jwks, { rpId, origins: [origin] })).toMatchObject({
      ok: true,
      passkey: { rpId, origin, isFramed: false },
      isDeviceSigned: true,
      request: { notification_uuid: id, msg: [{ message: 'Send 840.00 EUR to Example Timber?' }] },
      answer: { action: 'YES', authlevel: 3, proof_type: 'webauthn' },
      evidence: { device: { kind: 'webauthn' } },
    });

    await press('Receipt', bank);
    await bank.getByText('Valid', { exact: true }).waitFor();
    await bank.getByText('A passkey').waitFor();
    expect(await listFacts(bank, 'Signed by the device')).toEqual(['Text', 'Answer', 'Site']);
    expect(await listFacts(bank, 'The operator’s word')).toEqual(['Who', 'When', 'How', 'Key']);
    await bank.getByText(origin, { exact: true }).waitFor();
    const saved = async (name) => {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        bank.getByRole('link', { name }).click(),
      ]);
      return readFileSync(await download.path(), 'utf8');
    };
    expect(
      await verifyReceipt(await saved('the receipt'), JSON.parse(await saved('the keys'))),
    ).toMatchObject({ ok: true });

    const text = bank.getByLabel('Tamper with the text');
    const signAgain = () => bank.getByLabel('Sign it again').check();
    expect(await verdictAfter(visitor, () => text.fill('Send 8,400.00 EUR to Example Timber?'))).toMatch(
      /^Not valid.*invalid-verifier-signature$/,
    );
    expect(await verdictAfter(visitor, signAgain)).toMatch(/^Not valid.*statement-mismatch$/);
    // The new signature itself is good: with the text as it was, it holds.
    expect(await verdictAfter(visitor, () => text.fill('Send 840.00 EUR to Example Timber?'))).toMatch(
      /^Valid/,
    );
    await bank.getByText('Edit the whole payload').click();
    expect(await verdictAfter(visitor, () => bank.getByLabel('Payload').fill('{'))).toMatch(/malformed$/);

    await press('Restore', bank);
    await bank.getByText('Valid', { exact: true }).waitFor();
    await page.keyboard.press('Escape');
    await bank.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Receipt');
  });

  test("without the signer, a receipt is called the operator's word, who can change it", async () => {
    const visitor = await visit(browser);
    const { playground, bank, phone, send, tap, press, screen } = visitor;
    await press('Devices');
    await press('Remove', phone.getByRole('article', { name: 'Browser signer' }));
    await press('Remove', screen('remove'));
    await screen('devices').getByText('No device is set up.').waitFor();
    await press('Back');
    const id = await send('Level 0');
    await tap('Approve');
    await press('Receipt', bank);
    expect(await playground.fetchStatus(id)).toMatchObject({ is_ds_verified: false });
    await bank.getByText('operator’s word only').waitFor();
    expect(await listFacts(bank, 'Signed by the device')).toEqual([]);
    expect(await listFacts(bank, 'The operator’s word')).toEqual([
      'Text',
      'Answer',
      'Who',
      'When',
      'How',
      'Key',
    ]);
    await bank.getByLabel('Sign it again').check();
    expect(await verdictAfter(visitor, () => bank.getByLabel('Tamper with the text').fill('Other'))).toMatch(
      /^Valid as the operator’s word only/,
    );
  });
});

test('with STEPUP_REQUIRE_SIGNATURE a first tap works, a bare session does not, and an older request is sent again', async () => {
  const env = { STEPUP_DATA: temporaryFolder(), STEPUP_REQUIRE_SIGNATURE: '1' };
  const earlier = await startPlayground(env, { isBundled: true });
  const older = await earlier.send();
  await earlier.stop();

  const { playground, page, phone, send, tap, press, enter, outcome } = await visit(browser, { env });
  const id = await send('Level 1');
  const bare = await playground.asPhone(`device/notifications/${id}/answer`, {
    action: 'NO',
    idempotencyKey: 'no-signature',
  });
  expect(bare).toMatchObject({ detail: 'signature-required' });
  await press('Approve', phone.getByRole('article', { name: 'New payee' }));
  await enter('Password', 'open-sesame');
  expect(await outcome()).toBe('submitted');

  await tap('Approve');
  await Promise.all([page.waitForResponse('**/bank/requests'), press('Ask for a new request')]);
  expect(await playground.fetchStatus(older)).toMatchObject({ status: 'CANCELLED' });
  await tap('Approve');
  expect(await outcome()).toBe('submitted');
});
