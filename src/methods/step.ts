import type { AnyStateMachine } from 'xstate';
import type { CodeAdapter } from '../adapters/types.js';
import type { BuiltInStep } from '../protocol/method-names.js';

/** What an app wrote for a method, before it is checked. */
export type MethodDefinition =
  | { readonly kind: 'chart'; readonly chart: AnyStateMachine }
  | { readonly kind: 'code'; readonly adapter: CodeAdapter; readonly maxAttempts: number }
  | { readonly kind: 'allOf' | 'anyOf'; readonly steps: readonly string[] };

/** A checked method, or one of its steps. */
export type Step = { readonly name: string } & (
  | Exclude<MethodDefinition, { kind: 'allOf' | 'anyOf' }>
  | { readonly kind: BuiltInStep }
  | CombinedStep
);

export interface CombinedStep {
  readonly name: string;
  readonly kind: 'allOf' | 'anyOf';
  readonly steps: readonly Step[];
}

export const isCombined = (step: Step): step is CombinedStep => 'steps' in step;

/** Whether a step has passed, given the names of the single steps that have. */
export function hasPassed(step: Step, passedNames: { has(name: string): boolean }): boolean {
  if (!isCombined(step)) return passedNames.has(step.name);
  const hasInnerPassed = (inner: Step) => hasPassed(inner, passedNames);
  return step.kind === 'allOf' ? step.steps.every(hasInnerPassed) : step.steps.some(hasInnerPassed);
}
