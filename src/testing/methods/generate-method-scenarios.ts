import { exploreMethod, serialize } from './method-graph.js';
import { Subject } from './subject.js';
import type { MethodExamples, MethodScenario, MethodScenarioStep } from './types.js';

type Graph = ReturnType<typeof exploreMethod>;

/**
 * Generates test scenarios for one method with `@xstate/graph`. Each is the shortest path to a state, one step out of
 * it, and then the shortest path to a pass, or a cancel if there is none.
 *
 * @example
 * ```ts
 * import { allOf } from 'stepup-engine/methods';
 * import { generateMethodScenarios } from 'stepup-engine/testing';
 *
 * const methods = { strong: allOf('password', 'device') };
 * for (const { name, expected } of generateMethodScenarios('strong', { methods })) console.log(name, expected);
 * ```
 */
export function generateMethodScenarios(name: string, examples: MethodExamples): MethodScenario[] {
  return listScenarios(name, exploreMethod(new Subject(name, examples)));
}

export function listScenarios(method: string, { edges, play }: Graph): MethodScenario[] {
  const pathsToPass = findPathsToPass(edges);
  const paths = edges.map(({ from, step, to }) => [...from.steps, step, ...(pathsToPass.get(to.key) ?? [])]);
  const scenarios = new Map<string, MethodScenario>();
  // A method that ends at the tap has no edge.
  for (const path of paths.length > 0 ? paths : [[]]) {
    const { steps, expected } = play([...path, { type: 'cancel' }]);
    const name = `${method}: ${['tap', ...steps.map(describeMethodStep)].join(', ')}`;
    if (expected) scenarios.set(name, { name, steps, expected });
  }
  return [...scenarios.values()];
}

/** Searches backwards from the passes, one step further in each round. */
function findPathsToPass(edges: Graph['edges']): Map<string, MethodScenarioStep[]> {
  const passes = edges.filter(({ to }) => to.expected?.ending.status === 'submitted');
  const paths = new Map(passes.map(({ to }): [string, MethodScenarioStep[]] => [to.key, []]));
  for (let round = passes; round.length > 0; ) {
    for (const { from, step, to } of round)
      if (!paths.has(from.key)) paths.set(from.key, [step, ...(paths.get(to.key) ?? [])]);
    round = edges.filter(({ from, to }) => paths.has(to.key) && !paths.has(from.key));
  }
  return paths;
}

export function describeMethodStep(step: MethodScenarioStep): string {
  const actor = 'actor' in step && `${step.actor}${step.index > 0 ? ` #${step.index + 1}` : ''}`;
  switch (step.type) {
    case 'answer':
      return `answer ${JSON.stringify(step.text)}`;
    case 'confirmSelfie':
      return step.confirm ? 'consent' : 'decline';
    case 'wait':
      return `wait ${step.milliseconds} ms`;
    case 'resolve':
      return `${actor} gives ${serialize(step.result)}`;
    case 'throw':
      return `${actor} throws`;
    case 'send':
      return `${actor} gets ${serialize(step.event)}`;
    default:
      return {
        enterPassword: 'enter a password',
        resendCode: 'ask for another code',
        skipStep: 'skip the step',
        expire: 'the request expires',
        promptTimeout: 'the prompt times out',
        cancel: 'cancel',
        dispose: 'dispose',
      }[step.type];
  }
}
