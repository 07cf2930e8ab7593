import type { AttemptSnapshot, MethodQuestion, StepUpSnapshot } from '../engine/types.js';
import type { Notification } from '../protocol/notification.js';
import type { Outcome } from '../protocol/outcome.js';

/** The answer that is being given or was last given. It remembers what the engine's snapshot forgets. */
export class AnswerState {
  attempt: AttemptSnapshot | undefined;
  /** The open question, or the code that is being checked, whose field stays so that it keeps the focus. */
  question: MethodQuestion | undefined;
  /** The request as it was at the latest tap, for its outcome to quote. */
  notification: Notification | undefined;
  readonly #isOurs: (id: string) => boolean;
  #outcome: Outcome | undefined;
  #closedOutcome: Outcome | undefined;

  /** `isOurs` tells whether this screen shows a request. A checkout shows only one. */
  constructor(isOurs: (id: string) => boolean) {
    this.#isOurs = isOurs;
  }

  /** The latest outcome, until it is closed. */
  get outcome(): Outcome | undefined {
    return this.#outcome === this.#closedOutcome ? undefined : this.#outcome;
  }

  update({ attempt, outcome }: StepUpSnapshot): void {
    const isCheckingCode =
      this.question?.code && attempt?.state === 'customCheck' && attempt.step === this.attempt?.step;
    this.attempt = attempt && this.#isOurs(attempt.notification.id) ? attempt : undefined;
    this.question = this.attempt?.question ?? (isCheckingCode ? this.question : undefined);
    this.notification = this.attempt?.notification ?? this.notification;
    this.#outcome = outcome && this.#isOurs(outcome.notificationId) ? outcome : undefined;
  }

  /** The person has closed the outcome. */
  closeOutcome(): void {
    this.#closedOutcome = this.#outcome;
  }

  /** Something else needs the screen. Only the person can close an unconfirmed outcome, or they might pay twice. */
  closeOutcomeIfCertain(): void {
    if (this.#outcome?.status !== 'unconfirmed') this.closeOutcome();
  }
}
