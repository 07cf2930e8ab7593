import { type AnyStateMachine, assign, type DoneActorEvent, setup } from 'xstate';
import { getRefusal, passed } from '../../machines/parts/guards-and-actions.js';
import { type ChartReply, mayMeanAlreadyRecorded } from '../../machines/parts/reply.js';
import type { CombinedStep, Step } from '../step.js';
import { output } from './parts.js';

interface CombinedInput {
  readonly method: { hasPassed(step: Step): boolean };
}

interface CombinedTypes {
  input: CombinedInput;
  context: CombinedInput & { readonly result: ChartReply };
  events: { readonly type: 'skipStep' } | DoneActorEvent<ChartReply>;
  output: ChartReply;
}

// These names have a space, so that no step can have them.
const methodPassed = 'method passed';
const methodFailed = 'method failed';

/**
 * Refusals that are about the request, the session or the typed number. The next step would meet the same, and a wrong
 * number would be counted again.
 */
const tapDetails = ['unauthenticated', 'cancelled', 'reported', 'unknown-notification', 'wrong-number'];

const fail = { target: methodFailed, actions: 'failAsRefused' } as const;

/** A step of `allOf` leads to the next one only if it passes. */
const listAllOfTransitions = (next = methodPassed) => ({
  onPass: next,
  onRefusal: [fail],
  onError: fail,
  on: {},
});

/** A step of `anyOf` leads to the next one only if it does not pass. The last step's refusal is the method's. */
const listAnyOfTransitions = (next?: string) =>
  next
    ? {
        onPass: methodPassed,
        onRefusal: [{ guard: 'noStepCanPass', ...fail } as const, { target: next }],
        onError: next,
        on: { skipStep: next },
      }
    : listAllOfTransitions();

/** Builds the chart of an `allOf` or an `anyOf`. It has one state for each step, which invokes that step's chart. */
export function createCombinedChart(
  { name, kind, steps }: CombinedStep,
  createLogic: (step: Step) => AnyStateMachine,
): AnyStateMachine {
  const listTransitions = kind === 'allOf' ? listAllOfTransitions : listAnyOfTransitions;
  const states = steps.map((step, index) => {
    const { onPass, onRefusal, onError, on } = listTransitions(steps[index + 1]?.name);
    const state = {
      // Two branches of a method may share a step, and the person proves it only once.
      always: { guard: { type: 'hasPassedEarlier', params: { index } }, target: onPass },
      invoke: {
        id: step.name,
        src: step.name,
        input: ({ context }: { context: CombinedInput }) => ({ method: context.method }),
        onDone: [{ guard: 'stepPassed', target: onPass }, ...onRefusal],
        onError,
      },
      on,
    } as const;
    return [step.name, state] as const;
  });

  return setup({
    types: {} as CombinedTypes,
    actors: Object.fromEntries(steps.map((step) => [step.name, createLogic(step)])),
    guards: {
      stepPassed: passed,
      hasPassedEarlier: ({ context }, { index }: { index: number }) =>
        context.method.hasPassed(steps[index] as Step),
      noStepCanPass: (args) => {
        const { reason, detail } = getRefusal(args);
        return mayMeanAlreadyRecorded(reason) || tapDetails.some((known) => known === detail);
      },
    },
    actions: {
      pass: assign({ result: { ok: true } }),
      failAsRefused: assign({ result: getRefusal }),
    },
  }).createMachine({
    id: name,
    description: `${kind === 'allOf' ? 'All' : 'Any'} of ${steps.map((step) => step.name).join(', ')}`,
    context: ({ input }) => ({ method: input.method, result: { ok: false, reason: 'adapter-error' } }),
    output,
    initial: steps[0]?.name ?? methodFailed,
    states: {
      ...Object.fromEntries(states),
      [methodPassed]: { type: 'final', entry: 'pass' },
      [methodFailed]: { type: 'final' },
    },
  });
}
