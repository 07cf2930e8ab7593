import { generateScenarios } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { cancelReasons, failureReasons } from '../../src/protocol/outcome.js';
import { startInspector } from '../../test/inspect/support.js';
import { getStepCaption } from '../src/simulate/choices.js';
import { poll, press, shows, taken, useBrowser } from './support.js';

const open = useBrowser();

async function start(mode, level) {
  const page = await open(`${(await startInspector()).url}/?level=${level}`);
  await press(page, mode);
  return page;
}

const outcomeOn = (page) => page.locator('.outcome :is(.badge, strong)').allTextContents();
const choicesOn = (page) => page.locator('.choices button').allTextContents();

test('clicking through the simulator reaches every final outcome', async () => {
  const page = await start('Simulate', 0);
  const scenarios = generateScenarios().sort((a, b) => a.steps.length - b.steps.length);
  const outcomes = [
    ['submitted', ''],
    ['unconfirmed', ''],
    ...cancelReasons.map((reason) => ['cancelled', reason]),
    ...failureReasons.map((reason) => ['failed', reason]),
  ];
  for (const [status, reason] of outcomes) {
    const { authlevel, setup, steps } = scenarios.find(
      ({ expected: { ending } }) => ending.status === status && (ending.reason ?? '') === reason,
    );
    await page.getByRole('group', { name: 'Level' }).getByRole('button').nth(authlevel).click();
    await page.getByLabel('At the tap').selectOption(setup);
    for (const step of steps) await press(page, getStepCaption(step)[1]);
    await poll(() => outcomeOn(page)).toEqual([status, reason]);
    await press(page, 'Start again');
  }
});

test('it offers only what can happen now, counts wrong passwords and can undo one', async () => {
  const page = await start('Simulate', 1);
  await press(page, 'Tap Approve');
  await poll(() => choicesOn(page)).toEqual([
    'Enter a password',
    'Prompt times out',
    'Request expires',
    'Cancel',
    'Dispose',
  ]);
  for (let count = 0; count < 3; count++) {
    await press(page, 'Enter a password');
    await press(page, 'Wrong password');
  }
  await poll(() => outcomeOn(page)).toEqual(['failed', 'attempts-exhausted']);

  await press(page, 'Undo');
  await shows(page, 1, 'verifyingPassword');
  await press(page, 'Right password');
  await press(page, 'Cancel');
  await poll(() => taken(page)).toBe('cancel ignored');
  await press(page, 'Answer recorded');
  await poll(() => outcomeOn(page)).toEqual(['submitted', '']);
});

test('the checks of an earlier answer unfold when an attempt reaches them', async () => {
  const page = await start('Simulate', 3);
  await page.getByLabel('At the tap').selectOption('unconfirmed');
  await press(page, 'Tap Approve');
  await shows(page, 3, 'deviceAuthentication');
  expect(await page.locator('[data-state="submitting.checkingAnswer"]').count()).toBe(0);
  await press(page, 'LDA fails');
  await shows(page, 3, 'submitting.checkingAnswer');
  expect(await taken(page)).toMatch(/^done \[\w+\] checkingAnswer$/);
  await press(page, 'Earlier answer recorded');
  await poll(() => outcomeOn(page)).toEqual(['submitted', '']);
});

test('pointing at a choice marks the transition that it would take', async () => {
  const page = await start('Simulate', 3);
  await press(page, 'Tap Approve');
  await page.getByRole('button', { name: 'Prompt dismissed' }).hover();
  await poll(() => page.locator('.row[data-light="next"] .guard').allTextContents()).toEqual(['[backedOut]']);
  await shows(page, 3, 'deviceAuthentication');
});

test('the keyboard alone walks level 4 to its end', async () => {
  const page = await open((await startInspector()).url);
  for (const key of ['1', '4', 's']) await page.keyboard.press(key);
  await page.getByRole('button', { name: 'Tap Approve' }).waitFor();
  const focused = () => page.evaluate(() => document.activeElement.textContent);
  for (let tabs = 0; tabs < 20 && (await focused()) !== 'Tap Approve'; tabs++)
    await page.keyboard.press('Tab');
  for (const state of [
    'selfieConfirmation',
    'selfieCapture',
    'liveness',
    'submitting.sending',
    'onUpdateNotification',
  ]) {
    await page.keyboard.press('Enter');
    await shows(page, 4, state);
  }
  expect(await outcomeOn(page)).toEqual(['submitted', '']);
});

test('a generated path plays to the outcome that its test expects, and can be stepped', async () => {
  const page = await open(`${(await startInspector()).url}/?level=4`);
  await page.clock.install();
  await press(page, 'Paths');
  const paths = page.getByRole('list', { name: 'Paths' }).getByRole('button');
  await poll(() => paths.count()).toBe(generateScenarios([4]).length);

  await page.getByLabel('Filter').fill('face-mismatch');
  await paths.click();
  await poll(() => outcomeOn(page)).toEqual(['failed', 'face-mismatch']);

  await page.clock.pauseAt(Date.now() + 60_000);
  await press(page, 'Replay');
  await press(page, 'Pause');
  await press(page, 'Next step');
  await page.clock.resume();
  await shows(page, 4, 'selfieCapture');
  await page.getByText('2 of 4').waitFor();
});
