import { type Actor, createActor, type SnapshotFrom } from 'xstate';
import { machines, type StepUpChart } from '../machines/parts/by-level.js';
import { outcomeOf } from '../machines/parts/guards-and-actions.js';
import type { ChartEvent, ChartInput } from '../machines/parts/types.js';
import type { Notification } from '../protocol/notification.js';
import type { Ending, Outcome } from '../protocol/outcome.js';
import { longestDelay, type Settings } from './options.js';
import type { AttemptSnapshot, AttemptState } from './types.js';

interface Hooks {
  /** The chart entered another top-level state. */
  onState(view: AttemptSnapshot): void;
  /** Called once, after everything is released. */
  onEnd(outcome: Outcome, attemptsLeft: number, wasSent: boolean): void;
}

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
  #expiryTimer: { readonly id: unknown } | undefined;

  constructor(notification: Notification, input: ChartInput, settings: Settings, hooks: Hooks) {
    this.#input = input;
    this.#settings = settings;
    this.#hooks = hooks;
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
        this.#end(
          this.#isSending() ? { status: 'unconfirmed' } : { status: 'failed', reason: 'adapter-error' },
        );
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
    if (this.#hasEnded) return;
    this.#interrupt(
      'dispose',
      this.#isSending() ? { status: 'unconfirmed' } : { status: 'cancelled', reason: 'disposed' },
    );
  }

  /** Sets or moves the moment at which the chart hears that the notification expired. */
  expireIn(milliseconds: number): void {
    this.#clearExpiry();
    if (this.#hasEnded || milliseconds > longestDelay) return;
    const expire = () => this.#actor?.send({ type: 'expire' });
    this.#expiryTimer = { id: this.#settings.clock.setTimeout(expire, Math.max(0, milliseconds)) };
  }

  #clearExpiry(): void {
    if (this.#expiryTimer) this.#settings.clock.clearTimeout(this.#expiryTimer.id);
    this.#expiryTimer = undefined;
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
    this.#clearExpiry();
    this.#input.gateway.close();
    const outcome = outcomeOf(this.#input, ending);
    this.#resolve?.(outcome);
    const { attemptsLeft } = this.#actor?.getSnapshot().context ?? this.#input;
    this.#hooks.onEnd(outcome, attemptsLeft - spent, this.#isSending());
  }
}
