import { readFileSync } from 'node:fs';
import axe from 'axe-core';
import { machines } from 'stepup-engine/machines';
import { describe, expect, test } from 'vitest';
import { startInspector } from '../../test/inspect/support.js';
import { measureChart } from './measure.js';
import { downloadFrom, openFile, poll, press, shows, useBrowser } from './support.js';

const open = useBrowser();
const trace = readFileSync('visualizer/test/fixtures/trace-v1.json');

async function openChart(url, level, query = '', options = {}) {
  const page = await open(`${url}/?level=${level}${query}`, options);
  await page.locator(`[data-chart="level${level}"]`).waitFor();
  return page;
}

const listStateNodes = (node) => [node, ...Object.values(node.states).flatMap(listStateNodes)];
const attributes = (page, name) =>
  page.locator(`[${name}]`).evaluateAll((all, name) => all.map((one) => one.getAttribute(name)), name);

describe.each([0, 1, 2, 3, 4])('level %i', (level) => {
  test('has every state, transition and guard of its machine', async () => {
    const page = await openChart((await startInspector()).url, level);
    await press(page, 'Show the checks of an earlier answer');
    await page.locator('[data-state="submitting.checkingAnswer"]').waitFor();
    const [root, ...states] = listStateNodes(machines[level].root);
    const transitions = [root, ...states].flatMap((node) =>
      [...node.transitions.values(), node.always ?? []].flat(),
    );

    expect(await attributes(page, 'data-state')).toEqual(states.map(({ path }) => path.join('.')));
    expect(await page.locator('.state .final').count()).toBe(
      states.filter(({ type }) => type === 'final').length,
    );
    expect(await page.locator('.row').count()).toBe(transitions.length);
    const guards = (await page.locator('.row .guard').allTextContents()).filter((text) => text !== '[else]');
    expect(guards.sort()).toEqual(transitions.flatMap(({ guard }) => (guard ? `[${guard}]` : [])).sort());
    const arrows = (await attributes(page, 'data-transitions')).flatMap((keys) =>
      keys ? keys.split(',') : [],
    );
    expect(arrows).toHaveLength(transitions.filter(({ target }) => target).length);
    await press(page, 'Fit to view');
    expect((await page.evaluate(measureChart)).faults).toEqual([]);
  });

  test.each([
    ['at 1280 by 720', '', { width: 1280, height: 720 }, 12],
    ['embedded at 480 by 650', '&embed', { width: 480, height: 650 }, 9],
  ])('is whole, readable and straight %s', async (_, query, viewport, minPixels) => {
    const page = await openChart((await startInspector()).url, level, query, { viewport });
    const { faults, smallestLabel, mainPath } = await page.evaluate(measureChart);
    expect(faults).toEqual([]);
    expect(smallestLabel).toBeGreaterThanOrEqual(minPixels);
    expect(new Set(mainPath.flat()).size).toBe(1);
    expect(
      await page.evaluate(() => [
        document.documentElement.scrollWidth,
        document.documentElement.scrollHeight,
      ]),
    ).toEqual([viewport.width, viewport.height]);
  });
});

test('the measuring notices a label that has moved and text that has grown', async () => {
  const page = await openChart((await startInspector()).url, 4);
  await page.evaluate(() => {
    document
      .querySelector('.label.ending')
      .setAttribute('transform', document.querySelector('.state').getAttribute('transform'));
    document.querySelector('[data-state="liveness"] .quiet').setAttribute('font-size', '20');
  });
  expect((await page.evaluate(measureChart)).faults).toEqual(
    expect.arrayContaining([
      'updateNotification overlaps start',
      expect.stringMatching(/^The server.* is clipped$/),
    ]),
  );
});

test("level 4 runs down the design's flow, with who acts in colour and in words", async () => {
  const page = await openChart((await startInspector()).url, 4);
  const states = await page.locator('.state:not([data-state*="."])').evaluateAll((all) =>
    all
      .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
      .map((state) => {
        const [red, green, blue] = getComputedStyle(state.querySelector('.box'))
          .stroke.match(/\d+/g)
          .map(Number);
        const colour =
          red > green && green > blue ? 'orange' : green > Math.max(red, blue) ? 'green' : 'grey';
        return [
          state.dataset.state,
          colour,
          state.querySelector('.icon')?.parentElement.lastChild.textContent,
        ];
      }),
  );
  expect(states).toEqual([
    ['updateNotification', 'orange', 'app call'],
    ['selfieConfirmation', 'green', 'callback'],
    ['selfieCapture', 'orange', 'app call'],
    ['liveness', 'grey', undefined],
    ['submitting', 'grey', undefined],
    ['onUpdateNotification', 'green', 'callback'],
  ]);
  expect(await page.locator('[data-state="selfieConfirmation"]').textContent()).toContain(
    'getIDVSelfieProcessStartConfirmation',
  );
  expect(await page.getByRole('list', { name: 'Legend' }).textContent()).toMatch(/App call.*Engine callback/);
});

test('the chart pans and zooms by mouse and by keyboard, and fits again', async () => {
  const page = await openChart((await startInspector()).url, 4);
  const box = async () => {
    const { x, width } = await page
      .locator('[data-state="liveness"] .box')
      .evaluate((one) => one.getBoundingClientRect().toJSON());
    return { x: Math.round(x), width: Math.round(width) };
  };
  const fitted = await box();

  await page.mouse.move(800, 300);
  await page.mouse.down();
  await page.mouse.move(700, 300);
  await page.mouse.up();
  expect(await box()).toEqual({ ...fitted, x: fitted.x - 100 });
  await page.locator('[data-chart]').press('ArrowLeft');
  expect(await box()).toEqual({ ...fitted, x: fitted.x - 40 });

  await page.keyboard.press('-');
  expect((await box()).width).toBeLessThan(fitted.width);
  await page.mouse.wheel(0, -400);
  await poll(async () => (await box()).width).toBeGreaterThan(fitted.width);
  await press(page, 'Fit to view');
  expect(await box()).toEqual(fitted);
});

test('an exported SVG stands alone, with the same words and colours', async () => {
  const page = await openChart((await startInspector()).url, 4);
  const looks = () =>
    page
      .locator('.diagram :is(text, rect)')
      .evaluateAll((all) => all.map((one) => [one.textContent, getComputedStyle(one).fill]));
  const before = await looks();
  const { name, text } = await downloadFrom(page, 'Export as SVG');
  expect(name).toBe('stepup-level4.svg');

  await page.route('**/exported.svg', (route) => route.fulfill({ contentType: 'image/svg+xml', body: text }));
  await page.goto(new URL('exported.svg', page.url()).href);
  expect(await looks()).toEqual(before);
  expect((await page.evaluate(measureChart)).faults).toEqual([]);
});

test("the theme is the system's until the person chooses one, which is kept", async () => {
  const page = await openChart((await startInspector()).url, 4, '', { colorScheme: 'dark' });
  const isDark = () =>
    page.evaluate(() => getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] < 128);
  expect(await isDark()).toBe(true);
  await press(page, 'Switch between light and dark');
  await page.reload();
  expect(await isDark()).toBe(false);
});

test.each(['light', 'dark'])('axe finds no fault in any view, in the %s theme', async (colorScheme) => {
  const { url } = await startInspector();
  const page = await openChart(url, 4, '', { colorScheme });
  async function audit(view) {
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() => window.axe.run());
    expect(
      violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)]),
      view,
    ).toEqual([]);
  }

  await audit('empty');
  await openFile(page, 'trace.json', trace);
  await shows(page, 4, 'selfieCapture');
  await openFile(page, 'notes.txt', 'no trace');
  await page.getByRole('alert').waitFor();
  await audit('a trace and a message');
  await press(page, 'Sequence');
  await audit('the sequence');
  await press(page, 'Simulate');
  await press(page, 'Tap Approve');
  await shows(page, 4, 'selfieConfirmation');
  await audit('the simulator');
  await press(page, 'Paths');
  await page.getByLabel('Filter').fill('face-mismatch');
  await page.locator('.path').click();
  await shows(page, 4, 'onUpdateNotification');
  await audit('paths');
  await press(page, 'Keyboard shortcuts');
  await audit('shortcuts');
  await page.goto(`${url}/?embed`);
  await page.locator('[data-chart]').waitFor();
  await audit('embedded');
});
