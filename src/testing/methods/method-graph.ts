import { getAdjacencyMap } from '@xstate/graph';
import type { ActorLogic, AnyActorRef, AnyMachineSnapshot, Snapshot } from 'xstate';
import { reveal, Sealed } from '../../methods/sealed.js';
import { isCombined } from '../../methods/step.js';
import { createSimulatedChart, interruptions, Simulation } from './simulation.js';
import type { Subject } from './subject.js';
import type { MethodScenario, MethodScenarioStep } from './types.js';

/** One state of all the method's actors together, with their contexts and timers. */
export interface MethodVertex {
  readonly key: string;
  /** The states of the running charts, without contexts and timers. */
  readonly states: string;
  /** The shortest path to this vertex. */
  readonly steps: readonly MethodScenarioStep[];
  readonly nextSteps: readonly MethodScenarioStep[];
  /** Present once the method has ended. */
  readonly expected: MethodScenario['expected'] | undefined;
}

const maxEdges = 20_000;

/** Serialises a context or an example. Two sealed answers differ if their texts do, because a guard may reveal them. */
export function serialize(value: unknown): string {
  const seen = new Set<unknown>();
  return JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const original = this[key];
    if (original instanceof Sealed) return typeof reveal(original) === 'string' ? reveal(original) : '[call]';
    if (typeof converted === 'bigint') return String(converted);
    if (typeof converted !== 'object' || converted === null) return converted;
    if (seen.has(original)) return '[repeated]';
    seen.add(original);
    return converted instanceof Map || converted instanceof Set ? [...converted] : converted;
  });
}

function listPersonSteps(subject: Subject, simulation: Simulation): MethodScenarioStep[] {
  const { state, question, step = '', canSkipStep } = simulation.findPrompt().view;
  const steps: MethodScenarioStep[] = [];
  if (question) {
    const texts = question.code ? ['123456'] : subject.examples.answers?.[question.name];
    if (!texts?.length)
      throw new Error(`${step} asks "${question.name}", which has no example. Add answers.${question.name}.`);
    steps.push(...texts.map((text) => ({ type: 'answer', step, text }) as const));
  }
  if (question?.code?.canResend) steps.push({ type: 'resendCode' });
  if (state === 'passwordPrompt') steps.push({ type: 'enterPassword' });
  if (state === 'selfieConfirmation')
    steps.push({ type: 'confirmSelfie', confirm: true }, { type: 'confirmSelfie', confirm: false });
  if (canSkipStep) steps.push({ type: 'skipStep' });
  return steps;
}

function listActorSteps(subject: Subject, running: readonly AnyActorRef[]): MethodScenarioStep[] {
  const names = running.map((actor) => subject.nameActor(actor) as string);
  return names.flatMap((actor, position): MethodScenarioStep[] => {
    const address = { actor, index: names.slice(0, position).filter((name) => name === actor).length };
    if (!subject.actors.has(actor)) {
      const events = subject.findStep(actor).kind === 'chart' ? (subject.examples.events ?? []) : [];
      const taken = events.filter((event) => running[position]?.getSnapshot().can(event));
      return taken.map((event) => ({ type: 'send', ...address, event }));
    }
    const results = subject.listResults(actor);
    if (!results)
      throw new Error(
        `The actor ${actor} has no example result. Add results["${actor.split('/').at(-1)}"], which may be [] if it never resolves.`,
      );
    return [
      ...results.map((result) => ({ type: 'resolve', ...address, result }) as const),
      { type: 'throw', ...address },
    ];
  });
}

function describeVertex(
  subject: Subject,
  simulation: Simulation,
  steps: MethodVertex['steps'],
): MethodVertex {
  const expected = simulation.readExpectation();
  if (expected) return { key: serialize(expected), states: '', steps, nextSteps: [], expected };

  const running = simulation.listRunning();
  const snapshots = running.map((actor) => ({
    name: subject.nameActor(actor) as string,
    ...(actor.getSnapshot() as Partial<AnyMachineSnapshot>),
  }));
  const states = snapshots.flatMap(({ name, value }) => (value ? `${name}: ${JSON.stringify(value)}` : []));
  const contexts = snapshots.map(({ name, context, historyValue = {} }) => [
    name,
    !isCombined(subject.findStep(name)) && context,
    Object.values(historyValue).map((nodes) => nodes.map(({ id }) => id)),
  ]);
  // The count of a step that has ended matters only if the method can enter that step again.
  const counts = subject.steps
    .filter(
      (step) => (step.kind === 'code' || step.kind === 'password') && subject.findStep(step.name) !== step,
    )
    .map((step) => simulation.countAttemptsLeft(step));
  const timers = simulation.clock.timers();
  return {
    key: serialize([states, contexts, counts, timers, [...simulation.listProofs().keys()]]),
    states: [...new Set(states)].join(', '),
    steps,
    nextSteps: [
      ...listActorSteps(subject, running),
      ...listPersonSteps(subject, simulation),
      ...[...new Set(timers)].map((milliseconds) => ({ type: 'wait', milliseconds }) as const),
      ...Object.keys(interruptions).map((type) => ({ type: type as keyof typeof interruptions })),
    ],
    expected,
  };
}

/**
 * Searches a method with `@xstate/graph`. On its own that library follows one chart, and starts no child. So it is
 * given a logic whose state is a path, and whose transition plays the longer path on fresh actors.
 */
export function exploreMethod(subject: Subject) {
  const { method, examples } = subject;
  const chart = createSimulatedChart(subject, method);

  /** Plays the steps until they run out or the method ends. */
  function play(steps: MethodVertex['steps']): MethodVertex {
    const simulation = new Simulation(subject, chart);
    const taken: MethodScenarioStep[] = [];
    for (const step of steps) {
      if (simulation.readExpectation()) break;
      simulation.perform(step);
      taken.push(step);
    }
    return describeVertex(subject, simulation, taken);
  }

  const visits = new Map<string, number>();
  const truncated = new Set<string>();
  function hasTooManyVisits({ states, expected }: MethodVertex): boolean {
    const count = (visits.get(states) ?? 0) + 1;
    visits.set(states, count);
    if (expected || count <= (examples.maxVisits ?? 30)) return false;
    truncated.add(states);
    return true;
  }

  type State = Snapshot<unknown> & MethodVertex;
  let edgeCount = 0;
  const logic: ActorLogic<State, MethodScenarioStep> = {
    getInitialSnapshot: () => play([]) as State,
    getPersistedSnapshot: (state) => state,
    transition({ steps }, step) {
      if (++edgeCount > maxEdges)
        throw new Error(
          `${method.name} has over ${maxEdges} paths. Give fewer examples, or lower maxVisits.`,
        );
      return play([...steps, step]) as State;
    },
  };
  const adjacency = getAdjacencyMap(logic, {
    events: ({ nextSteps }) => nextSteps,
    serializeState: ({ key }) => key,
    serializeEvent: serialize,
    stopWhen: hasTooManyVisits,
  });
  const edges = Object.values(adjacency).flatMap(({ state: from, transitions }) =>
    Object.values<{ event: MethodScenarioStep; state: MethodVertex }>(transitions).map(
      ({ event, state }) => ({
        from: from as MethodVertex,
        step: event,
        to: state,
      }),
    ),
  );
  return { edges, truncated: [...truncated], play };
}
