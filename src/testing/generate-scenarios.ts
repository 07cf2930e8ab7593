import type { AuthLevel } from '../protocol/levels.js';
import { exploreChart, type Vertex } from './chart-graph.js';
import { deriveExpectation } from './rules.js';
import {
  describeStep,
  isUnconfirmed,
  type Scenario,
  type ScenarioSetup,
  type ScenarioStep,
} from './scenario.js';

const setupLabels: Record<ScenarioSetup, string> = {
  ready: '',
  'no-adapter': ' without its adapter',
  expired: ' already expired',
  unconfirmed: ' after an unconfirmed answer',
  unlisted: ' no longer listed',
  'unconfirmed-and-unlisted': ' no longer listed after an unconfirmed answer',
};

/**
 * Generates test scenarios from the production charts with `@xstate/graph`. Each is the shortest path to a state, one
 * transition out of it, and success from there on. Together they take every transition.
 *
 * @example
 * ```ts
 * import { createEngineDriver, generateScenarios, runScenarios } from 'stepup-engine/testing';
 *
 * const passwordScenarios = generateScenarios([1]);
 * await runScenarios(createEngineDriver, { scenarios: passwordScenarios });
 * ```
 */
export function generateScenarios(levels: readonly AuthLevel[] = [0, 1, 2, 3, 4]): Scenario[] {
  const scenarios = new Map<string, Scenario>();
  for (const authlevel of levels) {
    for (const setup of Object.keys(setupLabels) as ScenarioSetup[]) {
      // Level 0 has no adapter to leave out.
      if (authlevel === 0 && setup === 'no-adapter') continue;
      for (const steps of listPaths(exploreChart(authlevel, setup), createEdgeFilter(setup))) {
        const name = `level ${authlevel}${setupLabels[setup]}: ${steps.map(describeStep).join(', ')}`;
        scenarios.set(name, {
          name,
          authlevel,
          setup,
          steps,
          expected: deriveExpectation(authlevel, setup, steps),
        });
      }
    }
  }
  return [...scenarios.values()];
}

type EdgeFilter = (from: Vertex, edge: Vertex['edges'][number]) => boolean;

/**
 * Most paths after an unconfirmed answer are the same as without one. So those setups keep only one path for each
 * kind of step that asks the server, answers that question, or backs out.
 */
function createEdgeFilter(setup: ScenarioSetup): EdgeFilter {
  if (!isUnconfirmed(setup)) return () => true;
  const isChecking = ({ snapshot }: Vertex) => snapshot.matches({ submitting: 'checkingAnswer' });
  const kinds = new Set<string>();
  return (from, { step, to }) => {
    const backsOut = to.snapshot.output?.status === 'unconfirmed' && !from.snapshot.matches('submitting');
    const differs = isChecking(from) ? setup === 'unconfirmed' : isChecking(to) || backsOut;
    const kind = JSON.stringify([from.snapshot.value, step.type, to.snapshot.value]);
    return differs && !kinds.has(kind) && Boolean(kinds.add(kind));
  };
}

function listPaths(vertices: readonly Vertex[], isKept: EdgeFilter): ScenarioStep[][] {
  return vertices.flatMap((from) =>
    from.edges
      .filter((edge) => isKept(from, edge))
      .map(({ step, to }) => [...from.steps, step, ...findSuccessPath(to)]),
  );
}

/** Lets the attempt succeed from here on, so that a path shows what its last transition led to. */
function findSuccessPath({ snapshot, edges }: Vertex, depth = 0): ScenarioStep[] {
  if (snapshot.status === 'done') return [];
  const edge = edges.find(({ step }) => isSuccessStep(step));
  if (!edge || depth > 20)
    throw new Error(`The state ${JSON.stringify(snapshot.value)} has no way to an outcome.`);
  return [edge.step, ...findSuccessPath(edge.to, depth + 1)];
}

const isSuccessStep = (step: ScenarioStep) =>
  step.type === 'pass' ||
  step.type === 'enterPassword' ||
  (step.type === 'confirmSelfie' && step.confirm) ||
  (step.type === 'wait' && step.delay === 'backOff');
