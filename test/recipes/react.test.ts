// @vitest-environment happy-dom
import { act, createElement, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createStepUp, StepUpError } from 'stepup-engine';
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
  const stepUp = createStepUp(adapters);
  await act(async () => root.render(createElement(StrictMode, null, createElement(Approvals, { stepUp }))));
  onTestFinished(() => act(async () => root.unmount()));
  // StrictMode is at work: it ran the effect twice.
  expect(listings).toHaveBeenCalledTimes(2);

  const doubleClick = (caption) =>
    act(async () => {
      const button = [...page.querySelectorAll('button')].find(({ textContent }) => textContent === caption);
      button.click();
      button.click();
    });
  return { page, stepUp, listings, doubleClick, calls, called: () => calls.map(({ name }) => name) };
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

/** Cuts the text at the field's `maxlength`, as a browser does. */
function paste(input, text) {
  const kept = text.slice(0, input.getAttribute('maxlength') ?? undefined);
  // React ignores an event after its own setter was used.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, kept);
  return act(async () => input.dispatchEvent(new Event('input', { bubbles: true })));
}

test.each([
  ['042', '042'],
  [' 696', '696'],
  ['6 9 6\u00a0', '696'],
  ['\u202a696\u202c', '696'],
  ['۶\u200c۹۶', '۶۹۶'],
  ['𞥖𞥙𞥖', '𞥖𞥙𞥖'],
])('a button that needs a number waits for it, and sends %j as its digits', async (pasted, number) => {
  const { page, doubleClick, calls } = await mount(0, 3);
  for (const misfit of ['', ' 69', '6960']) {
    await paste(page.querySelector('input'), misfit);
    await doubleClick('Approve');
  }
  expect(calls).toEqual([]);
  await paste(page.querySelector('input'), pasted);
  await doubleClick('Approve');
  expect(calls).toMatchObject([{ name: 'submit', number }]);
});

test('an ended session does not look like an empty inbox', async () => {
  const { page, stepUp, listings } = await mount(0);
  listings.mockRejectedValue(new StepUpError('invalid-reply', '401', { detail: 'unauthenticated' }));
  await act(() => stepUp.getNotifications().catch(() => {}));
  expect(page.textContent).toBe('Sign in again to see your requests.');
});
