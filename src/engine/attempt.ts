import { type Actor, createActor, type SnapshotFrom } from 'xstate';
import { machines, type StepUpChart } from '../machines/parts/by-level.js';
import { outcomeOf } from '../machines/parts/guards-and-actions.js';
import { endingOf, mayHideOwnAnswer, type Refused, type Reply } from '../machines/parts/reply.js';
import type { ChartEvent, ChartInput } from '../machines/parts/types.js';
import type { Notification } from '../protocol/notification.js';
import type { Ending, Outcome } from '../protocol/outcome.js';
import type { Settings } from './options.js';
import { noLongerListed, toRefusal } from './refusals.js';
import { Timer } from './timer.js';
import type { AttemptSnapshot, AttemptState } from './types.js';

interface Hooks {
  /** Whether an earlier tap sent this very answer, and got no reply. */
  readonly isInDoubt: boolean;
  /** Whether the notification had left the list before the tap, for a cause that the server may know. */
  readonly hasLeftList: boolean;
  /** Asks the server what became of the notification, as `checkAnswer` does. Rejects where it cannot tell. */
  check(): Promise<Reply | undefined>;
  /** The view changed. */
  onState(view: AttemptSnapshot): void;
  /** Called once, after everything is released. `ending` is the chart's, which a doubt can overrule. */
  onEnd(outcome: Outcome, attemptsLeft: number, ending: Ending): void;
}

const unconfirmed: Ending = { status: 'unconfirmed' };

function settleDoubt(reply: Reply | undefined): Ending {
  if (!reply) return unconfirmed;
  return reply.ok ? { status: 'submitted' } : endingOf(reply);
}

const explainAbsence = (reply: Reply | undefined) => endingOf(toRefusal(reply) ?? noLongerListed);

function viewOf(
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
  #isAnswered = false;
  #hasEnded = false;
  /** Set while the server is asked for the ending. It ends the attempt without the reply. */
  #stopAsking: (() => void) | undefined;
  readonly #expiry: Timer;

  constructor(notification: Notification, input: ChartInput, settings: Settings, hooks: Hooks) {
    this.#input = input;
    this.#settings = settings;
    this.#hooks = hooks;
    this.#expiry = new Timer(settings.clock);
    this.view = viewOf(notification, 'updateNotification', input, false);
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
      next: (snapshot) => this.#follow(snapshot),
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
    if (this.#hasEnded || this.#isAnswered || this.view.state !== state) return false;
    this.#isAnswered = true;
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
    this.#stopAsking?.();
    if (this.#hasEnded) return;
    this.#interrupt('dispose', this.#isSending() ? unconfirmed : { status: 'cancelled', reason: 'disposed' });
  }

  /** Sets or moves the moment at which the chart hears that the notification expired, or hears `refusal`. */
  expireIn(milliseconds: number, refusal?: Refused): void {
    if (!this.#hasEnded) this.#expiry.set(milliseconds, () => this.expire(refusal));
  }

  /** Ends the attempt, unless sending has begun. */
  expire(refusal?: Refused): void {
    if (!this.#hasEnded) this.#actor?.send({ type: 'expire', ...(refusal && { refusal }) });
  }

  /** The notification is no longer pending in the list. `presumed` holds where the server cannot say why. */
  async withdraw(presumed: Refused | undefined): Promise<void> {
    if (this.#hasEnded || this.#isSending()) return;
    const refusal = toRefusal(await this.#hooks.check().catch(() => presumed));
    if (refusal) this.expire(refusal);
  }

  /** Asks the actor, not the view: an adapter is called before observers hear of the state that calls it. */
  #isSending(): boolean {
    return (this.#actor?.getSnapshot().context.sends ?? 0) > 0;
  }

  #interrupt(type: 'cancel' | 'dispose', ending: Ending): void {
    const spent = this.#actor?.getSnapshot().value === 'verifyingPassword' ? 1 : 0;
    this.#actor?.send({ type });
    // From inside a listener or an adapter the actor is busy, and only queues the event. The caller is
    // promised a free engine, so the attempt ends here; its closed gateway lets the chart call nothing more.
    this.#end(ending, spent);
  }

  #follow({ status, value, context }: SnapshotFrom<StepUpChart>): void {
    if (status === 'done') this.#end(context.ending);
    const state = (typeof value === 'string' ? value : 'submitting') as AttemptState;
    if (this.#hasEnded || (state === this.view.state && state !== 'updateNotification')) return;
    this.#isAnswered = false;
    this.view = viewOf(this.view.notification, state, context, context.retry);
    this.#hooks.onState(this.view);
  }

  #end(ending: Ending, spent = 0): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#expiry.clear();
    this.#input.gateway.close();
    const { attemptsLeft } = this.#actor?.getSnapshot().context ?? this.#input;
    const finish = (final: Ending) => {
      const outcome = outcomeOf(this.#input, final);
      this.#stopAsking = undefined;
      this.#resolve?.(outcome);
      this.#hooks.onEnd(outcome, attemptsLeft - spent, ending);
    };
    const { reason } = ending;
    const hasServerSpoken = this.#isSending() && !mayHideOwnAnswer(reason);
    if (this.#hooks.isInDoubt && reason && !hasServerSpoken) {
      // This tap recorded nothing, but the earlier one may have: only the server can say `failed` of that answer.
      if (ending.status === 'failed') this.#askServer(settleDoubt, unconfirmed, finish);
      else finish(unconfirmed);
    } else if (this.#hooks.hasLeftList && reason === 'refused')
      this.#askServer(explainAbsence, ending, finish);
    else finish(ending);
  }

  #askServer(
    read: (reply: Reply | undefined) => Ending,
    fallback: Ending,
    finish: (ending: Ending) => void,
  ): void {
    this.#stopAsking = () => finish(fallback);
    this.#hooks
      .check()
      .then(read, () => fallback)
      .then((ending) => this.#stopAsking && finish(ending));
    this.view = viewOf(this.view.notification, 'submitting', this.#input, false);
    this.#hooks.onState(this.view);
  }
}
