import type { CancelReason, FailureReason, Outcome } from '../protocol/outcome.js';

/** What the person can do now. A screen offers a button for those that it can serve. */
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

/** An ending in words for the person. */
export interface Explanation {
  /** How to colour it. `unconfirmed` is a `warning`, and never an `error`. */
  readonly tone: 'success' | 'neutral' | 'warning' | 'error';
  /** Whether the answer was recorded, in a few words. */
  readonly title: string;
  /** What happened. */
  readonly sentence: string;
  readonly next: NextStep;
  /** `next` as a sentence. Empty for `none`. */
  readonly advice: string;
}

/** What has a sentence of its own, whatever the `detail`. */
export type SentenceKey = 'submitted' | 'unconfirmed' | 'wrong-password' | CancelReason | FailureReason;

/** An app's own words. Whatever it leaves out stays English. */
export interface Words {
  /** By `status`. */
  readonly titles?: Readonly<Partial<Record<Outcome['status'], string>>>;
  /** By `reason`, or by `status` where there is no reason. */
  readonly sentences?: Readonly<Partial<Record<SentenceKey, string>>>;
  /** By `detail` or `reason/detail`, those of the app's own adapters included. */
  readonly details?: Readonly<Record<string, string>>;
  /** By next step. */
  readonly advice?: Readonly<Partial<Record<NextStep, string>>>;
  /** The advice for a wait whose length is known. */
  readonly waitFor?: (milliseconds: number) => string;
}

/** A sentence in English, and the step that goes with it. */
export type Wording = readonly [sentence: string, next: NextStep];
