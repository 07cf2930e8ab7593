import { machines } from '../machines/parts/by-level.js';
import { throwInvalidOption } from '../protocol/error.js';
import { type Coverage, trackCoverage } from './coverage.js';
import type { CreateDriver, Driver, ReportedOutcome } from './driver.js';
import { generateScenarios } from './generate-scenarios.js';
import { describeStep, type Scenario } from './scenario.js';
import { createScenarioEnvironment, samplePassword } from './scenario-environment.js';
import { pollUntil } from './waiting.js';

/** Options of `runScenarios`. */
export interface RunOptions {
  /** Default: all of `generateScenarios()`. */
  readonly scenarios?: readonly Scenario[];
  /** Real milliseconds to wait for an adapter call or an outcome. Default 2,000. */
  readonly patienceMs?: number;
  /** Makes the button need this number, of 2 to 8 digits. `tap` is given it, and it must reach every adapter. */
  readonly number?: string;
}

/** The report of a run in which every scenario passed. */
export interface ScenarioReport {
  /** A driver that drops the `inspect` option cannot play the scenarios with earlier events, and they are not counted. */
  readonly passed: number;
  /** Measured on the engine inside your driver, against the charts of the levels that were run. */
  readonly coverage: Coverage;
}

const maxFailures = 5;

/**
 * Plays scenarios against your SDK or UI. Rejects if any fails, with the steps that led there;
 * it stops after five failures.
 *
 * @example
 * ```ts
 * import { type CreateDriver, runScenarios } from 'stepup-engine/testing';
 *
 * declare const createDriver: CreateDriver; // Mounts your SDK or screen, and works it as a person would.
 *
 * const { passed, coverage } = await runScenarios(createDriver);
 * console.log(passed, coverage.transitions.missing);
 * ```
 */
export async function runScenarios(
  createDriver: CreateDriver,
  options: RunOptions = {},
): Promise<ScenarioReport> {
  const { scenarios = generateScenarios(), patienceMs = 2000, number } = options;
  if (number !== undefined && !(typeof number === 'string' && /^\d{2,8}$/.test(number)))
    throwInvalidOption('number', number, 'text of 2 to 8 digits');
  if (scenarios.length === 0) throw new Error('There is no scenario to run.');
  const coverage = trackCoverage([...new Set(scenarios.map(({ authlevel }) => machines[authlevel]))]);
  const failures: Error[] = [];
  let passed = 0;
  for (const scenario of scenarios) {
    const environment = createScenarioEnvironment(scenario, coverage.inspect, patienceMs, number);
    await runScenario(scenario, createDriver, environment, patienceMs).catch((error) => failures.push(error));
    if (environment.isSetUp()) passed++;
    if (failures.length === maxFailures) break;
  }
  if (failures.length > 0)
    throw new AggregateError(failures, failures.map(({ message }) => message).join('\n\n'));
  return { passed, coverage: coverage.report() };
}

const describeOutcome = (outcome: ReportedOutcome | undefined) =>
  outcome ? [outcome.status, outcome.reason].filter(Boolean).join(': ') : 'no outcome';

function check(condition: boolean, message: string): void {
  if (!condition) throw new Error(message);
}

async function runScenario(
  scenario: Scenario,
  createDriver: CreateDriver,
  environment: ReturnType<typeof createScenarioEnvironment>,
  patienceMs: number,
): Promise<void> {
  const taken: string[] = [];
  let driver: Driver | undefined;
  try {
    driver = await createDriver(environment.options);
    for (const step of scenario.steps) {
      const early = await driver.outcome();
      check(!early, `Reported "${describeOutcome(early)}" while the attempt was still running.`);
      taken.push(`  ${taken.length + 1}. ${describeStep(step)}`);
      await environment.perform(step, driver);
      if (!environment.isSetUp()) return;
    }
    if (environment.wasButtonMissing()) return;
    const outcome = await pollUntil(() => driver?.outcome(), patienceMs);
    checkEnd(scenario, outcome, environment);
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    throw new Error([`Scenario failed: ${scenario.name}`, ...taken, message].join('\n'), { cause });
  } finally {
    await driver?.dispose();
  }
}

function checkEnd(
  { expected }: Scenario,
  outcome: ReportedOutcome | undefined,
  { calls, timers, number }: ReturnType<typeof createScenarioEnvironment>,
): void {
  const [wanted, found] = [describeOutcome(expected.ending), describeOutcome(outcome)];
  check(found === wanted, `Expected "${wanted}"; found "${found}".`);

  const [expectedCalls, actualCalls] = [expected.calls.join(', '), calls.map(({ name }) => name).join(', ')];
  check(
    actualCalls === expectedCalls,
    `Expected the adapter calls [${expectedCalls}]; found [${actualCalls}].`,
  );

  const provingCall = expected.calls.filter((name) => name !== 'submit' && name !== 'checkAnswer').at(-1);
  const sends = calls.filter(({ name }) => name === 'submit');
  check(
    sends.every(({ proof }) => proof === (provingCall && `scripted-proof-of-${provingCall}`)),
    `server.submit must get ${provingCall ? `the proof that ${provingCall} gave` : 'no proof'}.`,
  );
  check(
    new Set(sends.map(({ idempotencyKey }) => idempotencyKey)).size <= 1,
    'A repeated send changed its idempotency key.',
  );
  check(
    calls.every(({ name, password }) => name !== 'verify' || password === samplePassword),
    'The password was changed on its way: do not trim or normalise it.',
  );
  check(
    calls.every((call) => call.name === 'checkAnswer' || call.number === number),
    'The number was changed on its way: keep it as text, with any leading zero.',
  );
  check(
    calls.every(({ signal }) => signal.aborted),
    "An adapter's signal was not aborted at the end.",
  );
  check(timers().length === 0, 'A timer is still set after the end.');
}
