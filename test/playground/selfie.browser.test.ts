import { afterAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { people } from '../support/face-media.js';
import { cameraUse, createFakeCamera } from '../support/fake-camera.js';
import { visit } from './visit.js';

const camera = createFakeCamera();
const browser = await launchChromium(camera.args);
afterAll(() => browser.close().then(camera.remove));

test('a person sets up with a selfie and approves at level 4, while the chart walks the flow', {
  timeout: 400_000,
}, async () => {
  const { playground, page, phone, send, tap, press, setUp, outcome, chartShows, accessibilityFaults } =
    await visit(browser, {
      prepare: camera.watch,
    });
  camera.cast(people.ownerAtEnrolment);
  await setUp('Agree and set up with a selfie');
  const id = await send('Level 4');

  await tap('Approve');
  await press('Decline');
  expect(await outcome()).toBe('cancelled: selfie-declined');
  expect((await cameraUse(page)).tracks).toEqual(['ended']);

  // The check is held back until the chart has been seen waiting for it.
  const upload = new Promise((hold) => page.route('**/selfie-finish', hold));
  camera.cast({});
  await tap('Approve');
  await chartShows('selfieConfirmation');
  await press('Open the camera');
  await chartShows('selfieCapture');
  await phone.getByLabel('Camera preview').waitFor();

  // What a screen reader is told: the hint while nothing counts, and then each movement.
  const spoken = phone.locator('stepup-approvals [aria-live]').filter({ hasText: /./ });
  await spoken.getByText('Find more light').waitFor();
  expect(await spoken.textContent()).not.toContain('Step');
  expect(await accessibilityFaults()).toEqual([]);
  await spoken.evaluate((region) => {
    window.spoken = [];
    const screen = region.parentElement;
    const read = () =>
      [...screen.querySelectorAll('[aria-live]')].map(({ textContent }) => textContent).join('');
    new MutationObserver(() => window.spoken.push(read())).observe(screen, {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
  camera.cast(people.owner);

  const held = await upload;
  expect((await cameraUse(page)).tracks).toEqual(['ended', 'ended']);
  const said = await page.evaluate(() => window.spoken.join('\n'));
  for (const step of [1, 2, 3, 4, 5, 6])
    expect(said).toMatch(new RegExp(`Turn your head to your (left|right)\\n(.+\\n)?Step ${step} of 6`));
  await chartShows('liveness');
  await held.continue();
  expect(await outcome()).toBe('submitted');
  await chartShows('onUpdateNotification');
  expect(await playground.fetchStatus(id)).toMatchObject({
    action_response: 'YES',
    authenticator: 'ServerBiometric',
    proof_type: 'selfie',
    is_ds_verified: true,
  });
});

test('cancelling a set-up turns the camera off, and with no face enrolled it never opens', async () => {
  const { page, send, tap, press, typeSetUpCode, outcome } = await visit(browser, { prepare: camera.watch });
  camera.cast({});
  await press('Set up this device');
  await typeSetUpCode();
  await press('Agree and set up with a selfie');
  await page.waitForFunction(() => window.cameraLog.tracks.length > 0);
  await press('Cancel');

  await send('Level 4');
  await tap('Approve');
  await press('Open the camera');
  expect(await outcome()).toBe('failed: not-enrolled');
  expect((await cameraUse(page)).tracks).toEqual(['ended']);
});
