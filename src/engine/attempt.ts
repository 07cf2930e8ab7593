import { type Actor, createActor, type SnapshotFrom } from 'xstate';
import { machines, type StepUpChart } from '../machines/parts/by-level.js';
import { buildOutcome } from '../machines/parts/guards-and-actions.js';
import {
  type ChartRefusal,
  type ChartReply,
  mayMeanAlreadyRecorded,
  toAttemptResult,
} from '../machines/parts/reply.js';
import type { ChartEvent, ChartInput } from '../machines/parts/types.js';
import type { Notification } from '../protocol/notification.js';
import type { AttemptResult, Outcome } from '../protocol/outcome.js';
import type { Settings } from './options.js';
import { noLongerListed, toRefusal } from './refusals.js';
import { Timer } from './timer.js';
import type { AttemptSnapshot, AttemptState } from './types.js';

interface Hooks {
  /** Whether an earlier tap sent this very answer, and got no reply. */
  readonly hasUnconfirmedAnswer: boolean;
  /** Whether the notification had left the list before the tap, for a cause that the server may know. */
  readonly hasLeftList: boolean;
  /** Asks the server what became of the notification, as `checkAnswer` does. Rejects where it cannot tell. */
  checkAnswer(): Promise<ChartReply | undefined>;
  /** The view changed. */
  onState(view: AttemptSnapshot): void;
  /** Called once, after everything is released. `ending` is the chart's, which a doubt can overrule. */
  onEnd(outcome: Outcome, attemptsLeft: number, result: AttemptResult): void;
}

const unconfirmed: AttemptResult = { status: 'unconfirmed' };

function resolveUnconfirmed(reply: ChartReply | undefined): AttemptResult {
  if (!reply) return unconfirmed;
  return reply.ok ? { status: 'submitted' } : toAttemptResult(reply);
}

const explainUnlisted = (reply: ChartReply | undefined) =>
  toAttemptResult(toRefusal(reply) ?? noLongerListed);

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
  /** Set while the server is asked for the ending. It ends the attempt without the reply. */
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
    // An inspector hears of the actor as it is created, and may have ended the attempt already.
    if (!this.#hasEnded) actor.start();
  }

  /** Sends the answer to the question of `state`, if that question is open. */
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

  /** Sets or moves the moment at which the chart hears that the notification expired, or hears `refusal`. */
  expireIn(milliseconds: number, refusal?: ChartRefusal): void {
    if (!this.#hasEnded) this.#expiry.set(milliseconds, () => this.expire(refusal));
  }

  /** Ends the attempt, unless sending has begun. */
  expire(refusal?: ChartRefusal): void {
    if (!this.#hasEnded) this.#actor?.send({ type: 'expire', ...(refusal && { refusal }) });
  }

  /** The notification is no longer pending in the list. `presumed` holds where the server cannot say why. */
  async endAsWithdrawn(presumed: ChartRefusal | undefined): Promise<void> {
    if (this.#hasEnded || this.#isSending()) return;
    const refusal = toRefusal(await this.#hooks.checkAnswer().catch(() => presumed));
    if (refusal) this.expire(refusal);
  }

  /** Asks the actor, not the view: an adapter is called before observers hear of the state that calls it. */
  #isSending(): boolean {
    return (this.#actor?.getSnapshot().context.sends ?? 0) > 0;
  }

  #interrupt(type: 'cancel' | 'dispose', result: AttemptResult): void {
    const spentAttempts = this.#actor?.getSnapshot().value === 'verifyingPassword' ? 1 : 0;
    this.#actor?.send({ type });
    // From inside a listener or an adapter the actor is busy, and only queues the event. The caller is
    // promised a free engine, so the attempt ends here; its closed gateway lets the chart call nothing more.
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
      // This tap recorded nothing, but the earlier one may have: only the server can say `failed` of that answer.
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
