// @vitest-environment happy-dom
import { act, createElement, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createStepUp } from 'stepup-engine';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Approvals } from '../../examples/recipes/react.js';

vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);

async function mount(authlevel, numberDigits) {
  const { adapters, calls } = createScriptedAdapters({
    notifications: [buildNotification({ authlevel, numberDigits })],
  });
  const listings = vi.spyOn(adapters.server, 'getNotifications');
  const page = document.body.appendChild(document.createElement('div'));
  const root = createRoot(page);
  await act(async () =>
    root.render(
      createElement(StrictMode, null, createElement(Approvals, { stepUp: createStepUp(adapters) })),
    ),
  );
  onTestFinished(() => act(async () => root.unmount()));
  // StrictMode is at work: it ran the effect twice.
  expect(listings).toHaveBeenCalledTimes(2);

  const doubleClick = (caption) =>
    act(async () => {
      const button = [...page.querySelectorAll('button')].find(({ textContent }) => textContent === caption);
      button.click();
      button.click();
    });
  return { page, doubleClick, calls, called: () => calls.map(({ name }) => name) };
}

test('under StrictMode a double tap gives one device prompt and one submission', async () => {
  const { page, doubleClick, called } = await mount(3);
  await doubleClick('Approve');
  expect(called()).toEqual(['authenticate', 'submit']);
  expect(page.textContent).toBe('Your answer was recorded.');
});

test('under StrictMode there is one password dialog, one check and one submission', async () => {
  const { page, doubleClick, calls, called } = await mount(1);
  await doubleClick('Approve');
  expect(page.querySelectorAll('input')).toHaveLength(1);
  page.querySelector('input').value = 'correct horse';
  await doubleClick('Continue');
  expect(called()).toEqual(['verify', 'submit']);
  expect(calls[0].password).toBe('correct horse');
});

test('a button that needs a number waits for it, and sends it as text', async () => {
  const { page, doubleClick, calls } = await mount(0, 3);
  await doubleClick('Approve');
  expect(calls).toEqual([]);
  const input = page.querySelector('input');
  // React ignores an event after its own setter was used.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, '042');
  await act(async () => input.dispatchEvent(new Event('input', { bubbles: true })));
  await doubleClick('Approve');
  expect(calls).toMatchObject([{ name: 'submit', number: '042' }]);
});
