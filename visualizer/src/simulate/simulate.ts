import { applyMessage } from '../attempts/apply-message.js';
import { createMessageParser } from '../attempts/listen.js';
import { type Attempt, isAttempt, type Session } from '../attempts/session.js';
import { createEngineDriver, createScenarioEnvironment, createTranslator, type Scenario } from '../engine.js';

/** The input of a simulation: a level, the conditions at the tap, and the steps taken since. */
export type Simulation = Pick<Scenario, 'authlevel' | 'setup' | 'steps'>;

/** Runs the steps on a real engine with scripted adapters, and records the attempt in the same way as a live one. */
export async function simulate(simulation: Simulation): Promise<Attempt | undefined> {
  let sessions: readonly Session[] = [];
  const receive = createMessageParser((message) => {
    sessions = applyMessage(sessions, message);
  });
  const start = Date.now();
  const now = (): number => start + (environment.options.clock?.now?.() ?? 0);
  const environment = createScenarioEnvironment(simulation, createTranslator(receive, now), 0);
  const driver = createEngineDriver(environment.options);
  for (const step of simulation.steps) await environment.perform(step, driver);
  const attempt = sessions.find(isAttempt);
  await driver.dispose();
  return attempt;
}
