import { type Actor, createActor, type SnapshotFrom } from 'xstate';
import { machines, type StepUpChart } from '../machines/parts/by-level.js';
import { buildOutcome } from '../machines/parts/guards-and-actions.js';
import {
  type ChartRefusal,
  type ChartReply,
  mayMeanAlreadyRecorded,
  refusalToResult,
} from '../machines/parts/reply.js';
import type { ChartEvent, ChartInput } from '../machines/parts/types.js';
import type { Notification } from '../protocol/notification.js';
import type { AttemptResult, Outcome } from '../protocol/outcome.js';
import type { Settings } from './options.js';
import { noLongerListed, toRefusal } from './refusals.js';
import { Timer } from './timer.js';
import type { AttemptSnapshot, AttemptState } from './types.js';

interface Hooks {
  readonly hasUnconfirmedAnswer: boolean;
  /** Whether the notification had left the list before the tap. The server may know why. */
  readonly hasLeftList: boolean;
  /** Calls the server adapter's `checkAnswer`. Rejects if the server cannot tell. */
  checkAnswer(): Promise<ChartReply | undefined>;
  /** Called whenever the view changes. */
  onState(view: AttemptSnapshot): void;
  /**
   * Called once, after everything is released. `result` is the chart's own. `outcome` can differ from it after an
   * unconfirmed answer, or for a notification that left the list.
   */
  onEnd(outcome: Outcome, attemptsLeft: number, result: AttemptResult): void;
}

const unconfirmed: AttemptResult = { status: 'unconfirmed' };

function resolveUnconfirmed(reply: ChartReply | undefined): AttemptResult {
  if (!reply) return unconfirmed;
  return reply.ok ? { status: 'submitted' } : refusalToResult(reply);
}

const explainUnlisted = (reply: ChartReply | undefined) =>
  refusalToResult(toRefusal(reply) ?? noLongerListed);

function buildView(
  notification: Notification,
  state: AttemptState,
  { action, authlevel, attemptsLeft }: ChartInput,
  retry: boolean,
): AttemptSnapshot {
  return Object.freeze({
    notification,
    action,
    authlevel,
    state,
    canCancel: state !== 'submitting',
    attemptsLeft,
    retry,
  });
}

/** One tap: runs its chart, and turns the chart's snapshots into a view and one outcome. */
export class Attempt {
  view: AttemptSnapshot;
  readonly outcome: Promise<Outcome>;
  readonly #input: ChartInput;
  readonly #settings: Settings;
  readonly #hooks: Hooks;
  #resolve: ((outcome: Outcome) => void) | undefined;
  #actor: Actor<StepUpChart> | undefined;
  #isQuestionAnswered = false;
  #hasEnded = false;
  /** Set while `checkAnswer` is pending. Calling it ends the attempt without waiting for the reply. */
  #skipServerCheck: (() => void) | undefined;
  readonly #expiry: Timer;

  constructor(notification: Notification, input: ChartInput, settings: Settings, hooks: Hooks) {
    this.#input = input;
    this.#settings = settings;
    this.#hooks = hooks;
    this.#expiry = new Timer(settings.clock);
    this.view = buildView(notification, 'updateNotification', input, false);
    this.outcome = new Promise((resolve) => {
      this.#resolve = resolve;
    });
  }

  start(): void {
    const { clock, inspect, report } = this.#settings;
    const input = this.#input;
    const actor = createActor(machines[input.authlevel], { input, clock, ...(inspect && { inspect }) });
    this.#actor = actor;
    actor.subscribe({
      next: (snapshot) => this.#onSnapshot(snapshot),
      error: (error) => {
        this.#end(this.#isSending() ? unconfirmed : { status: 'failed', reason: 'adapter-error' });
        report(error);
      },
    });
    // An inspector is told about the actor during its creation, and may already have ended the attempt.
    if (!this.#hasEnded) actor.start();
  }

  /** Sends the person's reply to the question that `state` asks, if that question is still open. */
  answer(state: AttemptState, event: ChartEvent): boolean {
    if (this.#hasEnded || this.#isQuestionAnswered || this.view.state !== state) return false;
    this.#isQuestionAnswered = true;
    this.#actor?.send(event);
    return true;
  }

  cancel(): boolean {
    if (this.#hasEnded) return false;
    const isTooLate = this.#isSending();
    // The chart ignores a late cancel, but an inspector should still show that the person tried.
    if (isTooLate) this.#actor?.send({ type: 'cancel' });
    else this.#interrupt('cancel', { status: 'cancelled', reason: 'user-cancelled' });
    return !isTooLate;
  }

  dispose(): void {
    this.#skipServerCheck?.();
    if (this.#hasEnded) return;
    this.#interrupt('dispose', this.#isSending() ? unconfirmed : { status: 'cancelled', reason: 'disposed' });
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
  async endAsWithdrawn(presumed: ChartRefusal | undefined): Promise<void> {
    if (this.#hasEnded || this.#isSending()) return;
    const refusal = toRefusal(await this.#hooks.checkAnswer().catch(() => presumed));
    if (refusal) this.expire(refusal);
  }

  /** Reads the actor instead of the view, because an adapter is called before observers see the state that calls it. */
  #isSending(): boolean {
    return (this.#actor?.getSnapshot().context.sends ?? 0) > 0;
  }

  #interrupt(type: 'cancel' | 'dispose', result: AttemptResult): void {
    const spentAttempts = this.#actor?.getSnapshot().value === 'verifyingPassword' ? 1 : 0;
    this.#actor?.send({ type });
    // If this is called from a listener or an adapter, the actor is busy and only queues the event. The engine must
    // be free when the call returns, so the attempt ends here. Its closed gateway stops any further adapter call.
    this.#end(result, spentAttempts);
  }

  #onSnapshot({ status, value, context }: SnapshotFrom<StepUpChart>): void {
    if (status === 'done') this.#end(context.ending);
    const state = (typeof value === 'string' ? value : 'submitting') as AttemptState;
    if (this.#hasEnded || (state === this.view.state && state !== 'updateNotification')) return;
    this.#isQuestionAnswered = false;
    this.view = buildView(this.view.notification, state, context, context.retry);
    this.#hooks.onState(this.view);
  }

  #end(result: AttemptResult, spentAttempts = 0): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#expiry.clear();
    this.#input.gateway.close();
    const { attemptsLeft } = this.#actor?.getSnapshot().context ?? this.#input;
    const finish = (final: AttemptResult) => {
      const outcome = buildOutcome(this.#input, final);
      this.#skipServerCheck = undefined;
      this.#resolve?.(outcome);
      this.#hooks.onEnd(outcome, attemptsLeft - spentAttempts, result);
    };
    const { reason } = result;
    const hasServerVerdict = this.#isSending() && !mayMeanAlreadyRecorded(reason);
    if (this.#hooks.hasUnconfirmedAnswer && reason && !hasServerVerdict) {
      // This tap recorded nothing, but the earlier one may have. Only the server can confirm that the answer failed.
      if (result.status === 'failed') this.#askServer(resolveUnconfirmed, unconfirmed, finish);
      else finish(unconfirmed);
    } else if (this.#hooks.hasLeftList && reason === 'refused')
      this.#askServer(explainUnlisted, result, finish);
    else finish(result);
  }

  #askServer(
    read: (reply: ChartReply | undefined) => AttemptResult,
    fallback: AttemptResult,
    finish: (result: AttemptResult) => void,
  ): void {
    this.#skipServerCheck = () => finish(fallback);
    this.#hooks
      .checkAnswer()
      .then(read, () => fallback)
      .then((result) => this.#skipServerCheck && finish(result));
    this.view = buildView(this.view.notification, 'submitting', this.#input, false);
    this.#hooks.onState(this.view);
  }
}
