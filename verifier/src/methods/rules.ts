import type { MethodRule } from '../taps/tap.js';
import { listOwnSteps, type MethodSettings } from './options.js';

function buildRule(methods: MethodSettings, name: string): MethodRule {
  const definition = methods.get(name);
  if (!definition || 'verify' in definition)
    return { steps: new Set([name]), isSatisfiedBy: (passed) => passed.includes(name) };
  const parts = listOwnSteps(definition).map((step) => buildRule(methods, step));
  const quantifier = 'allOf' in definition ? 'every' : 'some';
  return {
    steps: new Set(parts.flatMap(({ steps }) => [...steps])),
    isSatisfiedBy: (passed) => parts[quantifier]((part) => part.isSatisfiedBy(passed)),
  };
}

/** Turns each method into the rule that its answers are held to. `checkMethodSteps` has ruled out circles. */
export const buildMethodRules = (methods: MethodSettings): ReadonlyMap<string, MethodRule> =>
  new Map([...methods.keys()].map((name) => [name, buildRule(methods, name)]));
