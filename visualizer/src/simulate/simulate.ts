import type { Attempt } from '../attempts/attempt.js';
import { openReceiver } from '../attempts/receivers.js';
import { record } from '../attempts/record.js';
import { createEngineDriver, createStage, createTranslator, type Scenario } from '../engine.js';

/** A level, the world at the tap, and what has happened since. */
export type Play = Pick<Scenario, 'authlevel' | 'setup' | 'steps'>;

/** Plays the steps on a real engine with scripted adapters, and hears it as it would hear a live one. */
export async function simulate(play: Play): Promise<Attempt | undefined> {
  let attempts: readonly Attempt[] = [];
  const receive = openReceiver((message) => {
    attempts = record(attempts, message);
  });
  const start = Date.now();
  const now = (): number => start + (stage.options.clock?.now?.() ?? 0);
  const stage = createStage(play, createTranslator(receive, now), 0);
  const driver = createEngineDriver(stage.options);
  for (const step of play.steps) await stage.perform(step, driver);
  const [attempt] = attempts;
  await driver.dispose();
  return attempt;
}
