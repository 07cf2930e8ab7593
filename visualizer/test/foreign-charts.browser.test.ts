import axe from 'axe-core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createActor, createMachine, createTransferChart } from '../../test/inspect/charts.js';
import { attach, startInspector } from '../../test/inspect/support.js';
import { runs } from '../../test/support/property.js';
import { measureChart } from './measure.js';
import {
  downloadFrom,
  openEntry,
  openFile,
  poll,
  press,
  shows,
  startNodeApp,
  useBrowser,
} from './support.js';

const open = useBrowser();

async function start() {
  const { url } = await startInspector();
  const inspect = attach(url);
  const run = (config) => createActor(createMachine(config), { inspect }).start();
  return { url, run, page: await open(url) };
}

const listNodes = (node) => [node, ...Object.values(node.states).flatMap(listNodes)];
const waitForChart = (page, id) => page.locator(`[data-chart="${id}"]`).waitFor();
const listActive = (page) =>
  page.locator('[data-active]:not(.outer)').evaluateAll((all) => all.map(({ dataset }) => dataset.state));

async function expectWholeChart(page, machine) {
  await waitForChart(page, machine.id);
  await page.keyboard.press('f');
  const nodes = listNodes(machine.root);
  const transitions = nodes.flatMap((node) => [...node.transitions.values(), node.always ?? []].flat());
  expect(await page.locator('.state').count()).toBe(nodes.length);
  expect(await page.locator('.row').count()).toBe(transitions.length);
  expect((await page.evaluate(measureChart)).faults).toEqual([]);
}

test("a host's chart of 40 states is drawn whole, and its children open from their states", async () => {
  const { url, page } = await start();
  const { act } = startNodeApp(url);
  await act('startHost');
  await act('sendToHost', 'signIn', 'next', 'attach');
  await poll(() => listActive(page)).toEqual([
    'session.payment.drafting.amount',
    'session.network.online.idle',
    'session.documents.checking.upload.sending',
    'session.documents.checking.scan.scanning',
  ]);
  expect(listNodes(createTransferChart().root).length).toBeGreaterThan(40);
  await expectWholeChart(page, createTransferChart());
  expect(await page.locator('.row .guard').allTextContents()).toEqual(
    expect.arrayContaining(['[inline]', '[and(isLarge, not(isTrusted))]']),
  );

  await press(page, 'Open quote');
  await poll(() => listActive(page)).toEqual(['fetching']);
  await page.keyboard.press('Backspace');
  await page.getByRole('button', { name: 'Open audit' }).press('Enter');
  await waitForChart(page, 'audit');

  await act('sendToHost', 'next', 'confirm');
  await shows(page, 3, 'deviceAuthentication');
  await press(page, 'Back to the parent chart');
  await poll(() => page.locator('.row[data-light="taken"] .plain').allTextContents()).toEqual(
    expect.arrayContaining(['confirm', 'done', 'always']),
  );
  await page.evaluate(axe.source);
  expect((await page.evaluate(() => window.axe.run())).violations).toEqual([]);

  const saved = await downloadFrom(page, 'Save trace');
  const other = await open((await startInspector()).url);
  await openFile(other, saved.name, saved.text);
  await openEntry(other, 'Other charts', 'transfer');
  await waitForChart(other, 'transfer');
  await other.keyboard.press('f');
  await press(other, 'Open Level 3');
  await shows(other, 3, 'deviceAuthentication');
});

test('odd names stay text, and a name with a dot is not taken for a child', async () => {
  const { run, page } = await start();
  const markup = '<img src=x onerror=alert(1)>';
  const actor = run({
    id: 'odd',
    initial: 'a.b',
    states: {
      'a.b': { on: { 'go now': 'a' } },
      a: { initial: 'b', states: { b: {} }, on: { [markup]: markup } },
      [markup]: { description: 'long '.repeat(500), on: { '*': 'two words' } },
      'two words': { on: { next: 'constructor' } },
      constructor: { on: { ['x'.repeat(3000)]: 'two words' } },
    },
  });
  await expectWholeChart(page, actor.logic);
  const listActiveNames = () => page.locator('[data-active] .plain').allTextContents();
  expect(await listActiveNames()).toEqual(['a.b']);
  actor.send({ type: 'go now' });
  await poll(listActiveNames).toEqual(['a', 'b']);
  actor.send({ type: markup });
  await poll(listActiveNames).toEqual([markup]);
  await press(page, 'Sequence');
  await page.getByRole('list', { name: 'Messages' }).getByText(markup).waitFor();
  expect(await page.locator('main img').count()).toBe(0);
});

test('two charts with one id keep their own pictures, and one that is too large says so', async () => {
  const { run, page } = await start();
  for (const name of ['first', 'second']) {
    run({ id: 'level4', initial: name, states: { [name]: {} } });
    await poll(() => listActive(page)).toEqual([name]);
  }
  expect(await page.getByRole('list', { name: 'Attempts' }).count()).toBe(0);
  await page.getByRole('list', { name: 'Other charts' }).getByRole('button').last().click();
  await poll(() => listActive(page)).toEqual(['first']);

  await press(page, 'Follow live');
  run({ initial: '0', states: { ...Array.from({ length: 600 }, () => ({})) } });
  await page.getByText('This chart is too large to draw.').waitFor();
});

test('any chart is drawn whole, with nothing on top of anything else', async () => {
  const { url, page } = await start();
  const inspect = attach(url);
  const state = fc.record({
    parent: fc.nat(),
    isParallel: fc.boolean(),
    targets: fc.array(fc.nat(), { maxLength: 2 }),
  });
  let count = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(state, { minLength: 6, maxLength: 14 }), async (states) => {
      const prefix = `c${++count}s`;
      const configs = states.map(({ targets }, index) => ({
        id: prefix + index,
        on: Object.fromEntries(
          targets.map((target, event) => [`go${event}`, `#${prefix}${target % states.length}`]),
        ),
      }));
      for (const [index, { parent }] of [...states.entries()].slice(1)) {
        const config = configs[parent % index];
        config.states = { ...config.states, [`s${index}`]: configs[index] };
        if (states[parent % index].isParallel) config.type = 'parallel';
        else config.initial ??= `s${index}`;
      }
      await expectWholeChart(page, createActor(createMachine(configs[0]), { inspect }).start().logic);
    }),
    { ...runs(8), endOnFailure: true },
  );
});

test('a method opens step by step, its sequence is part of the attempt, and the watch stays aside', async () => {
  const { url, page } = await start();
  const { act } = startNodeApp(url);
  await act('tap', 2, { authenticator: 'strong' });
  await act('setPassword', 'SECRET password');
  await act('resolve', { ok: true, proof: 'SECRET proof' });
  await act('skipStep');
  await act('watch');
  await page.getByRole('list', { name: 'Other charts' }).getByText('watch').waitFor();
  await shows(page, 2, 'customCheck');

  for (const id of ['strong', 'handy', 'code']) {
    await press(page, `Open ${id}`);
    await waitForChart(page, id);
    expect((await page.evaluate(measureChart)).faults).toEqual([]);
  }
  expect(await listActive(page)).toEqual(['asking.codePrompt']);
  await act('answer', 'SECRET code');
  await act('resolve', { ok: true, proof: 'SECRET proof' });
  await act('resolve');
  await page.getByRole('navigation').getByRole('button', { name: 'Level 2' }).click();
  await press(page, 'Sequence');
  const readMessages = async () =>
    (await page.locator('.message').allTextContents()).map((text) =>
      text.replace(/\u200b| [\d.]+ m?s$/g, '').trim(),
    );
  await poll(readMessages).toEqual([
    'App to Engine: updateNotification',
    'Engine to App: getPassword',
    'App to Engine: setPassword',
    'Engine to Adapters: verify',
    'Adapters to Engine: done [passwordAccepted]',
    'Engine to Adapters: authenticate',
    'App to Engine: skipStep',
    'Adapters to Engine: no longer awaited',
    'Engine to App: asks code',
    'App to Engine: answer',
    'Engine to Adapters: verify',
    'Adapters to Engine: done [codeAccepted]',
    'Engine to Server: submit',
    'Server to Engine: passed',
    'Engine to App: submitted',
  ]);
  expect(page.wire.join()).not.toContain('SECRET');

  await openEntry(page, 'Other charts', 'watch');
  await press(page, 'Chart');
  await waitForChart(page, 'watch');
  await press(page, 'Fit to view');
  expect((await page.evaluate(measureChart)).faults).toEqual([]);
});
