import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot, InspectionEvent } from 'xstate';
import type { StepUpChart } from '../machines/parts/by-level.js';
import type { Gateway } from '../machines/parts/gateway.js';
import type { MethodCommand, RunningMethod } from '../machines/parts/method.js';
import type { ChartReply } from '../machines/parts/reply.js';
import type { Tap } from '../machines/parts/tap.js';
import { toRecord } from '../protocol/objects.js';
import { ActorTree } from './actor-tree.js';
import type { StepInput } from './charts/parts.js';
import { findPrompt, type Prompt } from './find-prompt.js';
import { readChartRefusal } from './read-output.js';
import { createRedactor } from './redact.js';
import { Sealed } from './sealed.js';
import { hasPassed, isCombined, type Step } from './step.js';
import { StepGateway } from './step-gateway.js';
import { markIfStray } from './stray-events.js';

/**
 * One tap's run of a method. It holds the proofs of the steps that passed, and lets the answer be sent only when they
 * satisfy the whole method. So an event can move a chart, but can never produce a pass.
 */
export class MethodRun implements RunningMethod {
  readonly #method: Step;
  readonly #chart: StepUpChart;
  readonly #tap: Tap;
  readonly #gateway: Gateway;
  readonly #actors = new ActorTree();
  readonly #steps = new WeakMap<object, Step>();
  readonly #proofs = new Map<string, unknown>();
  readonly #sealed: Sealed<unknown>[] = [];
  /** Each function releases a step that is still open. */
  readonly #releases = new Set<() => void>();
  #prompt: Prompt = { view: {} };
  /** A command that its actor has not processed yet. Until it has, a second tap must not answer the next question. */
  #pending: { readonly event: object; readonly actor: AnyActorRef; readonly before: unknown } | undefined;
  #isClosed = false;

  constructor(method: Step, chart: StepUpChart, tap: Tap, gateway: Gateway) {
    this.#method = method;
    this.#chart = chart;
    this.#tap = tap;
    this.#gateway = gateway;
  }

  get chart(): StepUpChart {
    return this.#chart;
  }

  get view(): object {
    return this.#prompt.view;
  }

  hasPassed(step: Step): boolean {
    return hasPassed(step, this.#proofs);
  }

  observe(onChange: () => void, inspect: ((event: InspectionEvent) => void) | undefined) {
    const redact = createRedactor();
    return (inspection: InspectionEvent) => {
      this.#actors.record(inspection);
      markIfStray(inspection, this.#steps);
      inspect?.(redact(inspection));
      if (inspection.type !== '@xstate.snapshot') return;
      const pending = this.#pending?.event === inspection.event ? this.#pending : undefined;
      if (pending) this.#pending = undefined;
      const next = findPrompt(this.#actors.listActive(), this.#steps);
      // A chart that takes an answer and asks the same again has asked a new question.
      const isNew = inspection.event.type === 'answer' && pending && pending.before !== inspection.snapshot;
      const isSame = !isNew && JSON.stringify(next.view) === JSON.stringify(this.view);
      this.#prompt = isSame ? { ...next, view: this.#prompt.view } : next;
      onChange();
    };
  }

  send(command: MethodCommand): boolean {
    const actor = this.#findRecipient(command);
    if (this.#isClosed || actor?.getSnapshot().status !== 'active' || this.#pending?.actor === actor)
      return false;
    const event: AnyEventObject =
      command.type === 'answer' ? { type: 'answer', answer: this.#seal(command.text) } : command;
    this.#pending = { event, actor, before: actor.getSnapshot() };
    actor.send(event);
    return true;
  }

  close(): void {
    this.#isClosed = true;
    for (const release of this.#releases) release();
    for (const sealed of this.#sealed) sealed.erase();
    this.#proofs.clear();
  }

  /** Returns the input of a step's chart, and the function that turns its output into the parent's reply. */
  openStep(step: Step, actor: AnyActorRef): { input: unknown; judge(output: unknown): ChartReply } {
    this.#steps.set(actor, step);
    const input = isCombined(step) ? { method: this } : this.#connectStep(step, actor);
    return { input, judge: (output) => this.#judge(step, output) };
  }

  toJSON(): string {
    return '[method]';
  }

  #findRecipient(command: MethodCommand): AnyActorRef | undefined {
    const { view, asker, skipper } = this.#prompt;
    if (command.type === 'skipStep') return skipper;
    const isAwaited =
      command.type === 'answer'
        ? view.question && typeof command.text === 'string' && command.text !== ''
        : // The app's own chart gets only answers, and never a password that was meant for a built-in step.
          (view.state ?? view.question?.code) && asker?.getSnapshot().can(command);
    return isAwaited ? asker : undefined;
  }

  #connectStep(step: Step, actor: AnyActorRef): StepInput | { call: Sealed<unknown> } {
    // XState creates the next step before it stops a skipped one, whose count the next may have to continue.
    for (const releaseEarlier of this.#releases) releaseEarlier();
    const { counts, timeouts, report } = this.#tap;
    const code = step.kind === 'code' ? step : undefined;
    const gateway = new StepGateway(this.#tap, (proof) => this.#proofs.set(step.name, proof), code?.adapter);
    const count = counts?.read(step.name, code?.maxAttempts) ?? this.#tap;
    const release = () => {
      if (!this.#releases.delete(release)) return;
      const isCounted = code || step.kind === 'password';
      if (isCounted && this.#actors.hasStarted(actor)) this.#saveCount(step.name, actor.getSnapshot());
      gateway.close();
    };
    this.#releases.add(release);
    actor.subscribe({
      complete: release,
      error(error) {
        release();
        report(error);
      },
    });
    if (this.#isClosed) gateway.close();

    if (step.kind === 'chart') return { call: this.#seal(gateway.copyCall()) };
    const { attemptsLeft, retryAfterMs } = count;
    return { gateway, timeouts, attemptsLeft, retryAfterMs, canSend: code?.adapter.send !== undefined };
  }

  #saveCount(name: string, snapshot: AnyMachineSnapshot): void {
    const { attemptsLeft, retryAfterMs }: StepInput = snapshot.context;
    // A pass ends the count, as the end of a lock does.
    const waitMs = this.#proofs.has(name) ? 0 : retryAfterMs;
    // A guess that has been sent counts. Otherwise leaving each slow check would give unlimited guesses.
    const spent = Number(snapshot.hasTag('guessSent'));
    this.#tap.counts?.save(name, { attemptsLeft: attemptsLeft - spent, retryAfterMs: waitMs });
  }

  #judge(step: Step, output: unknown): ChartReply {
    const { ok, proof } = toRecord(output);
    if (ok !== true)
      return step.kind === 'chart'
        ? readChartRefusal(step.name, output, this.#tap.report)
        : (output as ChartReply);
    if (step.kind === 'chart' && !this.#isClosed) this.#proofs.set(step.name, proof);
    if (!this.hasPassed(step)) return { ok: false, reason: 'not-verified' };
    if (step === this.#method)
      this.#gateway.keepProof(
        isCombined(step) ? Object.fromEntries(this.#proofs) : this.#proofs.get(step.name),
      );
    return { ok: true };
  }

  #seal<Value>(value: Value): Sealed<Value> {
    const sealed = new Sealed(value);
    this.#sealed.push(sealed);
    return sealed;
  }
}
