import type { AnyActorRef, AnyMachineSnapshot } from 'xstate';
import type { AttemptSnapshot, AttemptState } from '../engine/types.js';
import { toRecord } from '../protocol/objects.js';
import type { CodeContext } from './charts/code.js';
import type { StepContext } from './charts/parts.js';
import { isCombined, type Step } from './step.js';

/** What the person sees of a method now, and the actors that take their commands. */
export interface Prompt {
  readonly view: Partial<AttemptSnapshot>;
  /** The actor that asks `view.question`, or else the running step's. */
  readonly asker?: AnyActorRef;
  /** The innermost `anyOf` that has another step. */
  readonly skipper?: AnyActorRef | undefined;
}

/** Reads the prompt from the running actors, which are listed parents first. */
export function findPrompt(actors: readonly AnyActorRef[], steps: WeakMap<object, Step>): Prompt {
  const newestFirst = [...actors].reverse();
  const index = newestFirst.findIndex((actor) => steps.has(actor));
  const actor = newestFirst[index];
  const step = actor && steps.get(actor);
  if (!step || isCombined(step)) return { view: {} };

  const skipper = newestFirst.find(
    (outer) => steps.get(outer)?.kind === 'anyOf' && outer.getSnapshot().can({ type: 'skipStep' }),
  );
  const view = { step: step.name, canSkipStep: skipper !== undefined };
  if (step.kind !== 'chart')
    return { view: { ...view, ...describeStep(step, actor.getSnapshot()) }, asker: actor, skipper };

  // A child of the app's chart may ask too.
  for (const asker of newestFirst.slice(0, index + 1)) {
    const name = findQuestionName(asker);
    if (name) return { view: { ...view, question: Object.freeze({ name }) }, asker, skipper };
  }
  return { view, skipper };
}

function findQuestionName(actor: AnyActorRef): string | undefined {
  const snapshot: Partial<AnyMachineSnapshot> = actor.getSnapshot();
  return Object.values(snapshot.getMeta?.() ?? {})
    .map((meta) => toRecord(meta).question)
    .filter((name) => typeof name === 'string')
    .pop();
}

function describeStep({ kind, name }: Step, snapshot: AnyMachineSnapshot): Partial<AttemptSnapshot> {
  const { attemptsLeft, retry }: StepContext = snapshot.context;
  // A built-in step names its states as its level does.
  if (kind !== 'code') return { state: snapshot.value as AttemptState, attemptsLeft, retry };
  if (!snapshot.matches({ asking: 'codePrompt' })) return { attemptsLeft, retry };
  const { isSent, canResend }: CodeContext = snapshot.context;
  return {
    attemptsLeft,
    retry,
    question: Object.freeze({ name, code: Object.freeze({ isSent, canResend }) }),
  };
}
