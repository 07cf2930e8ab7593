// @vitest-environment happy-dom
import { act, createElement, StrictMode } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { useStepUp } from 'stepup-engine/react';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { everyLevel, startEngine } from '../support/engine.js';

beforeEach(() => void vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true));

function Inbox({ stepUp, options }) {
  const { notifications, watch = 'idle' } = useStepUp(stepUp, options);
  return `${watch}: ${notifications.map(({ id }) => id)}`;
}
const inbox = (stepUp, options) => createElement(StrictMode, null, createElement(Inbox, { stepUp, options }));

function createPage() {
  const page = document.createElement('div');
  const root = createRoot(page);
  onTestFinished(() => act(async () => root.unmount()));
  return { page, render: (element) => act(async () => root.render(element)) };
}

test('under StrictMode it watches while mounted, and leaves the engine usable and quiet', async () => {
  const { stepUp, notifications, advance, clock, tap } = await startEngine();
  const { page, render } = createPage();
  await render(inbox(stepUp));
  notifications.push(everyLevel({ id: 'n2' }));
  await act(() => advance(5000));
  expect(page.textContent).toBe('live: n1,n2');

  await render(null);
  expect([stepUp.getSnapshot().watch, clock.timers()]).toEqual([undefined, []]);
  expect((await tap(0)).status).toBe('submitted');
});

test('a query that is written inline starts a new watch only when its value changes', async () => {
  const { stepUp, adapters } = await startEngine();
  const { render } = createPage();
  await render(inbox(stepUp, { query: { enterpriseId: 'a' } }));
  const listings = vi.spyOn(adapters.server, 'getNotifications');
  for (const enterpriseId of ['a', 'b']) await render(inbox(stepUp, { query: { enterpriseId } }));
  expect(listings.mock.calls.map(([{ query }]) => query)).toEqual([{ enterpriseId: 'b' }]);
});

test('another engine takes the place of the first, and `watch: false` only reads', async () => {
  const [first, second] = [
    await startEngine(),
    await startEngine({ notifications: [everyLevel({ id: 'other' })] }),
  ];
  const { page, render } = createPage();
  await render(inbox(first.stepUp));
  await render(inbox(second.stepUp, { watch: false }));
  expect([page.textContent, first.stepUp.getSnapshot().watch]).toEqual(['idle: other', undefined]);
});

test('a server renders nobody’s requests and fetches nothing, and hydration matches', async () => {
  const { stepUp, adapters } = await startEngine();
  const listings = vi.spyOn(adapters.server, 'getNotifications');
  const page = document.createElement('div');
  page.innerHTML = renderToString(inbox(stepUp));
  expect([page.textContent, listings.mock.calls]).toEqual(['idle: ', []]);

  const onRecoverableError = vi.fn();
  const root = await act(async () => hydrateRoot(page, inbox(stepUp), { onRecoverableError }));
  expect([page.textContent, onRecoverableError.mock.calls]).toEqual(['live: n1', []]);
  await act(async () => root.unmount());
});

test('an engine without `watch` is listed once, and a disposed one is empty', async () => {
  const { stepUp, notifications } = await startEngine();
  const { page, render } = createPage();
  notifications.push(everyLevel({ id: 'n2' }));
  await render(inbox({ ...stepUp, watch: undefined }));
  expect(page.textContent).toBe('idle: n1,n2');
  await act(async () => stepUp.dispose());
  await render(inbox(stepUp));
  expect(page.textContent).toBe('idle: ');
});
