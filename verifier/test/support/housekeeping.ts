import { expect, onTestFinished, vi } from 'vitest';
import { eventually } from './start.js';

/** Housekeeping ticks every 20 ms until the test ends. Call it before a verifier starts. */
export function quickTicks() {
  const real = setTimeout;
  const spy = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((run, ms, ...rest) => real(run, ms === 1000 ? 20 : ms, ...rest));
  onTestFinished(() => spy.mockRestore());
}

/** Resolves once a whole tick, which ends by looking at the flood limits, has run after this call. */
export async function aTick(queries) {
  const from = queries.done.length;
  const isTick = ({ sql }) => sql.startsWith('select "user_key", "enterprise_key" from "stepup_floods"');
  await eventually(() => expect(queries.done.slice(from).filter(isTick).length).toBeGreaterThan(2));
}
