// Test files share a process, so that each module loads once. A file must leave the globals as it found them.
import { afterAll, vi } from 'vitest';
import { rememberGlobals } from './globals.js';

const restoreGlobals = rememberGlobals();

afterAll(() => {
  // The timers come last: a spy or a stub that was laid over a fake puts that fake back.
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  vi.useRealTimers();

  const leaked = restoreGlobals();
  if (leaked.length > 0)
    throw new Error(
      `This file left ${leaked.join(', ')} changed. Undo changes in the reverse of their order.`,
    );
});
