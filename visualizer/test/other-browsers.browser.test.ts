import { expect, test } from 'vitest';
import { startInspector } from '../../test/inspect/support.js';
import { launchFirefox } from '../../test/support/firefox.js';
import { launchWebKit } from '../../test/support/webkit.js';
import { measureChart } from './measure.js';
import { poll, startNodeApp } from './support.js';

async function openFirefoxPage() {
  const page = await (await launchFirefox()).newPage();
  await page.setViewport({ width: 1280, height: 720 });
  page.setDefaultTimeout(90_000);
  return page;
}

/** Runs in the page. */
const listBoxes = (selector) =>
  [...document.querySelectorAll(selector)].map((element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    return [left, top, right, bottom].map(Math.round);
  });

test.each([
  ['Firefox', openFirefoxPage],
  ['WebKit', launchWebKit],
])('in %s, the panels, the charts and the sequence are laid out whole', async (_, openPage) => {
  const [page, { url }] = await Promise.all([openPage(), startInspector()]);
  const { act } = startNodeApp(url);
  await page.goto(url);
  await page.waitForSelector('[data-chart="level4"]');
  await poll(() => page.evaluate(listBoxes, '.controls, .canvas, .timeline')).toEqual([
    [0, 48, 304, 720],
    [304, 48, 992, 720],
    [992, 48, 1280, 720],
  ]);
  expect((await page.evaluate(measureChart)).faults).toEqual([]);

  await act('startHost');
  await page.waitForSelector('[data-chart="transfer"]');
  await page.click('[aria-label="Fit to view"]');
  expect((await page.evaluate(measureChart)).faults).toEqual([]);

  await act('tap', 0);
  await page.waitForSelector('[data-chart="level0"]');
  await page.click('[name="View"] button:last-child');
  await page.waitForSelector('.message[data-kind="call"]');
  const [, engine, , server] = (await page.evaluate(listBoxes, '.lanes b')).map(
    ([left, , right]) => (left + right) / 2,
  );
  const [[left, , right]] = await page.evaluate(listBoxes, '.message[data-kind="call"]');
  expect(Math.max(Math.abs(left - engine), Math.abs(right - server))).toBeLessThan(8);
});
