// The pace of a tab that does not hold the long poll. tabs.browser.test.ts runs the real locks.
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

/** Starts a wait of 25 s. `asks` gets the time and the `waitMs` of each request, and no request finds a change. */
function startWait() {
  const [asks, controller, start] = [[], new AbortController(), Date.now()];
  const fetch = async (url) => {
    asks.push([Date.now() - start, Number(/waitMs=(\d+)/.exec(url)[1])]);
    return { status: 200, text: async () => '{"ok":true,"changed":false}' };
  };
  const { server } = createVerifierClient({ url: '/', fetch });
  const result = server.waitForChange({ version: 'v1', waitMs: 25_000, signal: controller.signal });
  return { asks, result, abort: () => controller.abort() };
}

function stubPage(hidden, locks = undefined) {
  const page = Object.assign(new EventTarget(), { hidden });
  vi.stubGlobal('isSecureContext', Boolean(locks));
  vi.stubGlobal('document', page);
  vi.stubGlobal('navigator', { locks });
  return page;
}

test('outside a browser a wait is one long poll, and takes no lock even where there are some', async () => {
  const request = vi.fn();
  vi.stubGlobal('navigator', { locks: { request } });
  const { asks, result } = startWait();
  expect([await result, asks, request.mock.calls, vi.getTimerCount()]).toEqual([false, [[0, 25_000]], [], 0]);
});

test.each([
  ['visible', false, 2000, 13],
  ['hidden', true, 10_000, 3],
])('a %s tab without the lock polls until its time is up', async (_, hidden, interval, count) => {
  stubPage(hidden);
  const { asks, result } = startWait();
  await vi.advanceTimersByTimeAsync(25_000);
  expect(await result).toBe(false);
  expect(asks).toEqual(Array.from({ length: count }, (_, index) => [index * interval, 0]));
});

test('a tab that comes into view asks at once', async () => {
  const page = stubPage(true);
  const { asks } = startWait();
  await vi.advanceTimersByTimeAsync(500);
  Object.assign(page, { hidden: false }).dispatchEvent(new Event('visibilitychange'));
  await vi.advanceTimersByTimeAsync(2000);
  expect(asks.map(([time]) => time)).toEqual([0, 500, 2500]);
});

test('a hidden tab never queues for the lock, and holds a long poll for the time left once it is free', async () => {
  let isFree = false;
  const request = vi.fn(async (_name, _options, hold) => hold(isFree ? {} : null));
  stubPage(true, { request });
  const { asks } = startWait();
  await vi.advanceTimersByTimeAsync(1);
  isFree = true;
  await vi.advanceTimersByTimeAsync(9999);
  expect(asks.at(-1)).toEqual([10_000, 15_000]);
  expect(request.mock.calls.filter(([, { ifAvailable }]) => !ifAvailable)).toEqual([]);
});

test('a wait that is aborted asks no more, and leaves no timer', async () => {
  stubPage(false);
  const { asks, result, abort } = startWait();
  await vi.advanceTimersByTimeAsync(1);
  abort();
  expect([await result, asks.length, vi.getTimerCount()]).toEqual([false, 1, 0]);
});
