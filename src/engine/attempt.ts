import { type Actor, createActor, type InspectionEvent, type SnapshotFrom } from 'xstate';
import { machines, type StepUpChart } from '../machines/parts/by-level.js';
import { buildOutcome } from '../machines/parts/guards-and-actions.js';
import type { MethodCommand } from '../machines/parts/method.js';
import { toRefusal } from '../machines/parts/refusals.js';
import type { ChartRefusal } from '../machines/parts/reply.js';
import type { ChartContext, ChartEvent, ChartInput } from '../machines/parts/types.js';
import type { Notification } from '../protocol/notification.js';
import type { AttemptResult, Outcome } from '../protocol/outcome.js';
import type { Settings } from './options.js';
import type { ServerCalls } from './server-calls.js';
import { Timer } from './timer.js';
import type { AttemptSnapshot, AttemptState } from './types.js';

interface Hooks {
  /** Called whenever the view changes. */
  onState(view: AttemptSnapshot): void;
  /** Called once, after everything is released. */
  onEnd(outcome: Outcome, context: ChartInput): void;
}

function buildView(
  notification: Notification,
  state: AttemptState,
  { action, authlevel, attemptsLeft, retry = false }: ChartInput & Partial<ChartContext>,
  methodView?: object,
): AttemptSnapshot {
  return Object.freeze({
    notification,
    action,
    authlevel,
    state,
    canCancel: state !== 'submitting',
    attemptsLeft,
    retry,
    ...methodView,
  });
}

/** One tap: runs its chart, shows the chart's state as a view, and gives the chart's output as the outcome. */
export class Attempt {
  view: AttemptSnapshot;
  readonly outcome: Promise<Outcome>;
  readonly #input: ChartInput;
  readonly #settings: Settings;
  readonly #hooks: Hooks;
  readonly #expiry: Timer;
  #resolve: ((outcome: Outcome) => void) | undefined;
  #actor: Actor<StepUpChart> | undefined;
  /** The chart's state, or the method's view, from which `view` was built. */
  #shown: unknown;
  /** The chart's latest step. An inspector hears of it before the actor's snapshot shows it. */
  #inspected: SnapshotFrom<StepUpChart> | undefined;
  #isQuestionAnswered = false;
  #hasEnded = false;

  constructor(notification: Notification, input: ChartInput, settings: Settings, hooks: Hooks) {
    this.#input = input;
    this.#settings = settings;
    this.#hooks = hooks;
    this.#expiry = new Timer(settings.clock);
    this.view = buildView(notification, 'updateNotification', input);
    this.outcome = new Promise((resolve) => {
      this.#resolve = resolve;
    });
  }

  start(): void {
    const { clock, report } = this.#settings;
    const input = this.#input;
    const { method } = input;
    const toHost = this.#settings.inspect && ((event: InspectionEvent) => this.#tellInspector(event));
    const inspect = method?.observe(() => this.#show(), toHost) ?? toHost;
    const chart = method?.chart ?? machines[input.authlevel];
    this.#actor = createActor(chart, { input, clock, ...(inspect && { inspect }) });
    this.#actor.subscribe({
      next: ({ output, context }) => (output ? this.#end(output, context) : this.#show()),
      // A chart that has crashed gives no output. This can only happen if the host's clock throws.
      error: (error) => {
        this.#endAhead({ status: 'failed', reason: 'adapter-error' });
        report(error);
      },
    });
    this.#actor.start();
  }

  /** Sends the person's reply to the question that `state` asks, if that question is still open. */
  answer(state: AttemptState, event: ChartEvent): boolean {
    if (this.#input.method) return this.sendToMethod(event);
    if (this.#hasEnded || this.#isQuestionAnswered || this.view.state !== state) return false;
    this.#isQuestionAnswered = true;
    this.#actor?.send(event);
    return true;
  }

  sendToMethod(command: MethodCommand): boolean {
    return this.#input.method?.send(command) === true;
  }

  cancel(): boolean {
    if (this.#hasEnded) return false;
    const canCancel = !this.#isSubmitting() && !this.#getSnapshot()?.output;
    // The chart ignores a late cancel, but an inspector should still show that the person tried.
    this.#actor?.send({ type: 'cancel' });
    if (canCancel) this.#endAhead({ status: 'cancelled', reason: 'user-cancelled' });
    return canCancel;
  }

  dispose(): void {
    if (!this.#hasEnded) this.#actor?.send({ type: 'dispose' });
    this.#endAhead({ status: 'cancelled', reason: 'disposed' });
  }

  /** Schedules `expire`, replacing any earlier schedule. `refusal` replaces `expired` as the reason. */
  expireIn(milliseconds: number, refusal?: ChartRefusal): void {
    if (!this.#hasEnded) this.#expiry.set(milliseconds, () => this.expire(refusal));
  }

  /** Ends the attempt, unless sending has begun. */
  expire(refusal?: ChartRefusal): void {
    if (!this.#hasEnded) this.#actor?.send({ type: 'expire', ...(refusal && { refusal }) });
  }

  /**
   * Ends the attempt because its notification is no longer pending in the list. The server is asked why, and
   * `presumed` is used if it cannot tell. Without a reason from either, the attempt continues.
   */
  async endAsWithdrawn(calls: ServerCalls, presumed: ChartRefusal | undefined): Promise<void> {
    if (this.#hasEnded || this.#isSubmitting()) return;
    const ask = (signal: AbortSignal) => this.#input.gateway.checkAnswer(signal).catch(() => presumed);
    const refusal = await calls.request('checkAnswer', ask, toRefusal).catch(() => presumed);
    if (refusal) this.expire(refusal);
  }

  #tellInspector(event: InspectionEvent): void {
    if (event.type === '@xstate.microstep' && event.actorRef === this.#actor)
      this.#inspected = event.snapshot as SnapshotFrom<StepUpChart>;
    this.#settings.inspect?.(event);
  }

  #getSnapshot(): SnapshotFrom<StepUpChart> | undefined {
    return this.#inspected ?? this.#actor?.getSnapshot();
  }

  /** Reads the actor instead of the view, because an adapter is called before observers see the state that calls it. */
  #isSubmitting(): boolean {
    return typeof this.#getSnapshot()?.value === 'object';
  }

  #show(): void {
    const snapshot = this.#actor?.getSnapshot();
    if (this.#hasEnded || snapshot?.status !== 'active') return;
    const state = (typeof snapshot.value === 'object' ? 'submitting' : snapshot.value) as AttemptState;
    const methodView = state === 'customCheck' ? this.#input.method?.view : undefined;
    if (this.#shown === (methodView ?? state)) return;
    this.#shown = methodView ?? state;
    this.#isQuestionAnswered = false;
    this.view = buildView(this.view.notification, state, snapshot.context, methodView);
    this.#hooks.onState(this.view);
  }

  /**
   * Ends the attempt ahead of its chart. While a listener or an adapter runs, the actor is busy and only queues an
   * event, but the engine must be free when `cancel` or `dispose` returns. The chart reads the interruption from the
   * gateway, and so gives the same output when it ends.
   */
  #endAhead(result: AttemptResult): void {
    if (this.#hasEnded) return;
    const snapshot = this.#getSnapshot();
    const context: ChartInput & Partial<ChartContext> = snapshot?.context ?? this.#input;
    context.gateway.interruption = context.sends ? { status: 'unconfirmed' } : result;
    const attemptsLeft = context.attemptsLeft - Number(snapshot?.value === 'verifyingPassword');
    this.#end(snapshot?.output ?? buildOutcome(context, result), { ...context, attemptsLeft });
  }

  #end(outcome: Outcome, context: ChartInput): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#expiry.clear();
    context.gateway.close();
    context.method?.close();
    this.#resolve?.(outcome);
    this.#hooks.onEnd(outcome, context);
  }
}
