import { expect, test, vi } from 'vitest';
import { rememberGlobals } from '../support/globals.js';

test('a fake clock that outlives its stub is named and undone', () => {
  const [real, restoreGlobals] = [performance, rememberGlobals()];
  vi.useFakeTimers();
  vi.stubGlobal('performance', undefined);
  vi.useRealTimers();
  vi.unstubAllGlobals();
  expect(restoreGlobals()).toEqual(['globalThis.performance']);
  expect(performance).toBe(real);
});

test('so is whatever else a test adds, replaces or deletes', () => {
  const [{ now }, { atob }, restoreGlobals] = [Date, globalThis, rememberGlobals()];
  Date.now = () => 0;
  delete globalThis.atob;
  process.env.LEFT_BEHIND = 'yes';
  expect(restoreGlobals()).toEqual(['globalThis.atob', 'Date.now', 'process.env.LEFT_BEHIND']);
  expect([Date.now, globalThis.atob, process.env.LEFT_BEHIND]).toEqual([now, atob, undefined]);
  expect(restoreGlobals()).toEqual([]);
});
