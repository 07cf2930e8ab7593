import type { Adapters } from '../adapters/types.js';
import type { Methods } from '../machines/parts/method.js';
import { throwInvalidOption } from '../protocol/error.js';
import { builtInSteps, isMethodName } from '../protocol/method-names.js';
import { toRecord } from '../protocol/objects.js';
import { isCombined, type MethodDefinition, type Step } from './step.js';

/** Checks a method and all its steps, and returns them as a tree. `parents` are the methods that contain it. */
export function resolveMethod(name: string, methods: Methods, parents: readonly string[] = []): Step {
  const option = `methods.${name}`;
  const method = methods[name] as unknown as MethodDefinition | undefined;
  if (!isMethodName(name)) {
    const expected =
      'a name of up to 40 letters, digits, - and _ that starts with a letter and is not built in';
    throwInvalidOption('methods', name, expected);
  }
  switch (method?.kind) {
    case 'chart':
      if (!isMachine(method.chart)) throwInvalidOption(option, method.chart, 'an XState 5 machine');
      return { name, kind: 'chart', chart: method.chart };
    case 'code': {
      const { adapter, maxAttempts } = method;
      const { verify, send } = toRecord(adapter);
      if (typeof verify !== 'function') throwInvalidOption(`${option}.verify`, verify, 'a function');
      if (send !== undefined && typeof send !== 'function')
        throwInvalidOption(`${option}.send`, send, 'a function');
      if (!Number.isInteger(maxAttempts) || maxAttempts < 1)
        throwInvalidOption(`${option}.maxAttempts`, maxAttempts, 'a whole number from 1');
      return { name, kind: 'code', adapter, maxAttempts };
    }
    case 'allOf':
    case 'anyOf':
      return { name, kind: method.kind, steps: resolveSteps(method.steps, methods, [...parents, name]) };
    default:
      return throwInvalidOption(option, method, 'a method from stepup-engine/methods');
  }
}

/** `instanceof` would refuse a machine from another copy of XState. */
const isMachine = (chart: unknown) =>
  ['provide', 'getInitialSnapshot', 'transition'].every((key) => typeof toRecord(chart)[key] === 'function');

function resolveSteps(names: readonly string[], methods: Methods, parents: readonly string[]): Step[] {
  const option = `methods.${parents[parents.length - 1]}`;
  if (names.length === 0) throwInvalidOption(option, names, 'at least one step');
  return names.map((name, index) => {
    const known = [...builtInSteps, ...Object.keys(methods)];
    if (!known.includes(name)) throwInvalidOption(option, name, `one of the steps ${known.join(', ')}`);
    if (names.indexOf(name) !== index) throwInvalidOption(option, name, 'each step only once');
    if (parents.includes(name))
      throwInvalidOption(option, name, `no circle of methods, but ${[...parents, name].join(' needs ')}`);
    const kind = builtInSteps.find((builtIn) => builtIn === name);
    return kind ? { name, kind } : resolveMethod(name, methods, parents);
  });
}

/**
 * Leaves out the steps whose adapter the app lacks, or returns `undefined` if the method can then never pass. So the
 * person is never asked for a first step in vain.
 */
export function keepSupported(step: Step, adapters: Adapters): Step | undefined {
  if (step.kind === 'chart' || step.kind === 'code') return step;
  if (!isCombined(step)) return adapters[step.kind] ? step : undefined;
  const steps = step.steps.flatMap((inner) => keepSupported(inner, adapters) ?? []);
  const needed = step.kind === 'allOf' ? step.steps.length : 1;
  return steps.length >= needed ? { ...step, steps } : undefined;
}
