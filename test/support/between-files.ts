// Test files share a process, so that the libraries load once. Each still gets the project's own modules anew,
// and leaves the globals as it found them.
import { afterAll, vi } from 'vitest';

vi.resetModules();

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
});
