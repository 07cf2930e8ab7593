import type { CancelReason, FailureReason, Outcome } from '../protocol/outcome.js';

/** What the person can do next. A screen can offer a button for each step that it supports. */
export type NextStep =
  | 'none'
  | 'try-again'
  | 'enrol'
  | 'sign-in'
  | 'wait'
  | 'check-history'
  | 'open-settings'
  | 'change-password'
  | 'new-request'
  | 'contact-support';

/** An outcome in words for the person, as `explain` returns it. */
export interface Explanation {
  /** How to colour the message. `unconfirmed` is a `warning`, and never an `error`. */
  readonly tone: 'success' | 'neutral' | 'warning' | 'error';
  /** Whether the answer was recorded, in a few words. */
  readonly title: string;
  /** What happened. */
  readonly sentence: string;
  /** The next step as a code, for choosing a button. */
  readonly next: NextStep;
  /** `next` as a sentence. Empty for `none`. */
  readonly advice: string;
}

/** The statuses and reasons that have a sentence of their own. */
export type SentenceKey = 'submitted' | 'unconfirmed' | 'wrong-password' | CancelReason | FailureReason;

/**
 * An app's own wording or translation. Anything that it leaves out stays in English. Its sentence for a reason comes
 * before the English one for a detail, so full `titles`, `sentences` and `advice` leave no English.
 */
export interface Words {
  /** Titles, by `status`. */
  readonly titles?: Readonly<Partial<Record<Outcome['status'], string>>>;
  /** Sentences, by `reason`, or by `status` if there is no reason. */
  readonly sentences?: Readonly<Partial<Record<SentenceKey, string>>>;
  /** More specific sentences, by `detail` or `reason/detail`. The details of the app's own adapters work too. */
  readonly details?: Readonly<Record<string, string>>;
  /** Advice, by next step. */
  readonly advice?: Readonly<Partial<Record<NextStep, string>>>;
  /** Builds the advice for a wait of known length. */
  readonly waitFor?: (milliseconds: number) => string;
}

/** A sentence in English, and the step that goes with it. */
export type Wording = readonly [sentence: string, next: NextStep];
