import type { AnyActorRef, InspectionEvent } from 'xstate';
import { createStepUp } from '../../engine/create-step-up.js';
import type { AttemptResult } from '../../protocol/outcome.js';
import { trackCoverage } from '../coverage.js';
import { flushMicrotasks } from '../waiting.js';
import { describeMethodStep, listScenarios } from './generate-method-scenarios.js';
import {
  checkNoChartFault,
  checkNothingLeftRunning,
  checkNothingSentWithoutPass,
  checkOutcome,
} from './guarantees.js';
import { createMethodEnvironment, type MethodEnvironment } from './method-environment.js';
import { exploreMethod } from './method-graph.js';
import { Subject } from './subject.js';
import type { CheckMethodOptions, MethodReport, MethodScenario, MethodScenarioStep } from './types.js';

const maxFailures = 5;

/**
 * Generates a method's scenarios, and runs each through a real engine. Every one must end in a single outcome that
 * equals the chart's output, send nothing without a pass, and leave nothing running. Rejects if any fails, with the steps
 * that led there; it stops after five failures.
 *
 * @example
 * ```ts
 * import type { Methods } from 'stepup-engine';
 * import { checkMethod } from 'stepup-engine/testing';
 *
 * declare const methods: Methods;
 *
 * const { coverage } = await checkMethod('card', {
 *   methods,
 *   answers: { response: ['12345678', 'too short'] },
 *   results: { check: [{ ok: true, proof: 'signed' }, { ok: false, reason: 'not-verified' }] },
 * });
 * console.log(coverage.card?.transitions.missing);
 * ```
 */
export async function checkMethod(name: string, options: CheckMethodOptions): Promise<MethodReport> {
  const subject = new Subject(name, options);
  const graph = exploreMethod(subject);
  const { scenarios = listScenarios(name, graph), createEngine = createStepUp } = options;
  if (scenarios.length === 0) throw new Error('There is no scenario to run.');

  const trackers = new Map([...subject.charts].map(([key, chart]) => [key, trackCoverage([chart])]));
  const inspect = (event: InspectionEvent) =>
    trackers.get(subject.nameActor(event.actorRef as AnyActorRef) ?? '')?.inspect(event);

  const failures: Error[] = [];
  for (const scenario of scenarios) {
    const environment = createMethodEnvironment(subject, inspect);
    await runScenario(subject, scenario, environment, createEngine).catch((error) => failures.push(error));
    if (failures.length === maxFailures) break;
  }
  if (failures.length > 0)
    throw new AggregateError(failures, failures.map(({ message }) => message).join('\n\n'));
  const coverage = Object.fromEntries([...trackers].map(([key, tracker]) => [key, tracker.report()]));
  return { passed: scenarios.length, coverage, truncated: graph.truncated };
}

async function runScenario(
  subject: Subject,
  scenario: MethodScenario,
  environment: MethodEnvironment,
  createEngine: typeof createStepUp,
): Promise<void> {
  const taken: MethodScenarioStep[] = [];
  const outcomes = { emitted: [] as AttemptResult[], resolved: undefined as AttemptResult | undefined };
  const stepUp = createEngine(environment.options);
  const checkSoFar = () => {
    checkNoChartFault(environment);
    checkNothingSentWithoutPass(subject, taken, environment);
  };
  try {
    stepUp.on('onUpdateNotification', (outcome) => void outcomes.emitted.push(outcome));
    await stepUp.getNotifications();
    stepUp.updateNotification('sample', 'YES').then(
      (outcome) => Object.assign(outcomes, { resolved: outcome }),
      (error) => environment.errors.push(error),
    );
    await flushMicrotasks();
    for (const step of scenario.steps) {
      checkSoFar();
      if (outcomes.emitted.length > 0) throw new Error('An outcome came while the chart was still running.');
      taken.push(step);
      await environment.perform(step, stepUp);
    }
    checkSoFar();
    checkOutcome(scenario, outcomes, environment);
    checkNothingLeftRunning(subject, environment);

    // An adapter that passes too late must change nothing.
    for (const call of environment.heldCalls) call.resolve({ ok: true, selfie: 'late' });
    await flushMicrotasks();
    checkOutcome(scenario, outcomes, environment);
  } catch (cause) {
    const steps = taken.map((step, index) => `  ${index + 1}. ${describeMethodStep(step)}`);
    const message = cause instanceof Error ? cause.message : String(cause);
    throw new Error([`Scenario failed: ${scenario.name}`, ...steps, message].join('\n'), { cause });
  } finally {
    stepUp.dispose();
  }
}
