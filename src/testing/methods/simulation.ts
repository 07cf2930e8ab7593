import {
  type AnyActorRef,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createActor,
  type InspectionEvent,
} from 'xstate';
import { readRefusal, refusalToResult } from '../../machines/parts/reply.js';
import { defaultPasswordAttempts } from '../../machines/parts/tap.js';
import { ActorTree } from '../../methods/actor-tree.js';
import { createCombinedChart } from '../../methods/charts/combined.js';
import { findPrompt, type Prompt } from '../../methods/find-prompt.js';
import { Sealed } from '../../methods/sealed.js';
import { isCombined, type Step } from '../../methods/step.js';
import { toRecord } from '../../protocol/objects.js';
import type { AttemptResult } from '../../protocol/outcome.js';
import { createManualClock } from '../manual-clock.js';
import { buildSampleCall } from './sample-request.js';
import { resolveEvent, throwEvent } from './script-chart.js';
import type { Subject } from './subject.js';
import type { MethodScenario, MethodScenarioStep } from './types.js';

/** How each interruption must end the attempt, whatever the chart's state. */
export const interruptions = {
  cancel: { status: 'cancelled', reason: 'user-cancelled' },
  dispose: { status: 'cancelled', reason: 'disposed' },
  expire: { status: 'failed', reason: 'expired' },
  promptTimeout: { status: 'failed', reason: 'timeout' },
} as const;

const maxEventsPerStep = 50_000;

/** Builds a step's chart so that it takes its input from the simulation that its parent names. */
export function createSimulatedChart(subject: Subject, step: Step): AnyStateMachine {
  const chart = isCombined(step)
    ? createCombinedChart(step, (inner) => createSimulatedChart(subject, inner))
    : (subject.charts.get(step.name) as AnyStateMachine).provide({});
  const { getInitialSnapshot } = chart;
  chart.getInitialSnapshot = (scope, { method }: { method: Simulation }) =>
    getInitialSnapshot(scope, method.openStep(step, scope.self));
  return chart;
}

/**
 * Runs a method's charts synchronously, without the engine, level 2 or any adapter. It gives the paths, and the ending
 * that the engine must then report.
 */
export class Simulation {
  readonly clock = createManualClock();
  readonly #subject: Subject;
  readonly #actors = new ActorTree();
  readonly #steps = new Map<AnyActorRef, Step>();
  readonly #adapterProofs = new Map<string, unknown>();
  readonly #root: AnyActorRef;
  #interruption: AttemptResult | undefined;
  #eventCount = 0;
  #fault: Error | undefined;

  constructor(subject: Subject, chart: AnyStateMachine) {
    this.#subject = subject;
    const inspect = (event: InspectionEvent) => this.#inspect(event);
    this.#root = createActor(chart, { id: 'authorize', input: { method: this }, clock: this.clock, inspect });
    this.#root.start();
    if (this.#fault) throw this.#fault;
  }

  listRunning(): AnyActorRef[] {
    return this.#actors.listActive();
  }

  findPrompt(): Prompt {
    return findPrompt(this.listRunning(), this.#steps as unknown as WeakMap<object, Step>);
  }

  openStep(step: Step, actor: AnyActorRef): unknown {
    this.#steps.set(actor, step);
    if (isCombined(step)) return { method: this };
    if (step.kind === 'chart') return { call: new Sealed(buildSampleCall(this.#subject.method.name)) };
    const canSend = step.kind === 'code' && step.adapter.send !== undefined;
    return { timeouts: this.#subject.timeouts, attemptsLeft: this.countAttemptsLeft(step), canSend };
  }

  /** A step that is entered again continues its count, and a guess that has been sent is spent. */
  countAttemptsLeft(step: Step): number {
    const snapshot = this.#listStartedSteps()
      .filter(({ name }) => name === step.name)
      .at(-1)?.snapshot;
    if (!snapshot) return step.kind === 'code' ? step.maxAttempts : defaultPasswordAttempts;
    return snapshot.context.attemptsLeft - Number(snapshot.hasTag('guessSent'));
  }

  hasPassed(step: Step): boolean {
    return isSatisfied(step, (name) => this.listProofs().has(name));
  }

  /** The proofs of the single steps whose charts have passed. */
  listProofs(): Map<string, unknown> {
    const passed = this.#listStartedSteps().filter(({ snapshot }) => toRecord(snapshot.output).ok === true);
    return new Map(
      passed.map(({ name, kind, snapshot }) => [
        name,
        kind === 'chart' ? toRecord(snapshot.output).proof : this.#adapterProofs.get(name),
      ]),
    );
  }

  /** Returns `undefined` while the method is running. */
  readExpectation(): MethodScenario['expected'] | undefined {
    if (this.#interruption) return { ending: this.#interruption };
    const { status, output } = this.#root.getSnapshot();
    if (status === 'active') return undefined;
    if (toRecord(output).ok === true) {
      const [{ method }, proofs] = [this.#subject, this.listProofs()];
      const proof = isCombined(method) ? Object.fromEntries(proofs) : proofs.get(method.name);
      return { ending: { status: 'submitted' }, proof };
    }
    const refusal = readRefusal(output) ?? { ok: false, reason: 'adapter-error' };
    const isOneWrongAnswer =
      refusal.reason === 'wrong-password' &&
      refusal.attemptsLeft !== 0 &&
      this.#listStartedSteps().at(-1)?.kind === 'chart';
    return { ending: refusalToResult(isOneWrongAnswer ? { ...refusal, reason: 'not-verified' } : refusal) };
  }

  perform(step: MethodScenarioStep): void {
    this.#eventCount = 0;
    this.#act(step);
    if (this.#fault) throw this.#fault;
  }

  #act(step: MethodScenarioStep): unknown {
    const { asker, skipper } = this.findPrompt();
    switch (step.type) {
      case 'answer':
        return asker?.send({ type: 'answer', answer: new Sealed(step.text) });
      case 'enterPassword':
        return asker?.send({ type: 'setPassword' });
      case 'confirmSelfie':
        return asker?.send({ type: 'setIDVSelfieProcessStartConfirmation', confirm: step.confirm });
      case 'resendCode':
        return asker?.send(step);
      case 'skipStep':
        return skipper?.send(step);
      case 'wait':
        return this.#wait(step.milliseconds);
      case 'send':
        return this.#subject.findActor(this.listRunning(), step).send(step.event);
      case 'throw':
        return this.#subject.findActor(this.listRunning(), step).send(throwEvent);
      case 'resolve': {
        const { name, kind } = this.#subject.findStep(step.actor);
        this.#adapterProofs.set(name, toRecord(step.result).proof);
        const output = kind === 'code' ? { ...toRecord(step.result), isSent: true } : step.result;
        return this.#subject.findActor(this.listRunning(), step).send(resolveEvent(output));
      }
      default:
        this.#interruption = interruptions[step.type];
        return undefined;
    }
  }

  #wait(milliseconds: number): void {
    const untilTimeout = this.#subject.timeouts.prompt - this.clock.now();
    this.clock.advance(Math.min(milliseconds, untilTimeout - 1));
    if (milliseconds >= untilTimeout && !this.readExpectation())
      this.#interruption = interruptions.promptTimeout;
  }

  #listStartedSteps(): (Step & { snapshot: AnyMachineSnapshot })[] {
    return [...this.#steps]
      .filter(([actor, step]) => !isCombined(step) && this.#actors.hasStarted(actor))
      .map(([actor, step]) => ({ ...step, snapshot: actor.getSnapshot() }));
  }

  /** XState turns what is thrown here into the chart's error, which stops it. The cause is kept for the caller. */
  #inspect(event: InspectionEvent): void {
    this.#actors.record(event);
    const name = this.#subject.nameActor(event.actorRef as AnyActorRef);
    if (name?.endsWith('/(inline)'))
      this.#fault ??= new Error(
        `${name.split('/')[0]} spawns an inline actor, which cannot be scripted. Name it in setup({ actors }).`,
      );
    if (++this.#eventCount > maxEventsPerStep)
      this.#fault ??= new Error(`${name} never comes to rest: it has a circle of events or of short delays.`);
    if (this.#fault && (event.type === '@xstate.actor' || event.type === '@xstate.microstep'))
      throw this.#fault;
  }
}

/** The rule of `allOf` and `anyOf`, written out a second time, so that the engine's own is not what checks it. */
export function isSatisfied(step: Step, hasPassed: (name: string) => boolean): boolean {
  if (!isCombined(step)) return hasPassed(step.name);
  const count = step.steps.filter((inner) => isSatisfied(inner, hasPassed)).length;
  return count >= (step.kind === 'allOf' ? step.steps.length : 1);
}
