import { isCancelReason, type Outcome } from '../protocol/outcome.js';
import { details } from './details.js';
import { advice, describeWait, sentences, titles } from './english.js';
import type { Explanation, SentenceKey, Words } from './types.js';

/** What `explain` accepts: an `Outcome`, or a refusal such as a failed enrolment resolves. */
export type Explainable = {
  readonly detail?: string | undefined;
  readonly retryAfterMs?: number | undefined;
  readonly authlevel?: number | undefined;
} & (
  | { readonly status: Outcome['status']; readonly reason?: SentenceKey | undefined }
  | { readonly ok: false; readonly reason: SentenceKey }
);

const tones = {
  submitted: 'success',
  cancelled: 'neutral',
  failed: 'error',
  unconfirmed: 'warning',
} as const;

/** Looks only at a table's own keys, because a detail can be any text, including `constructor`. */
const lookUp = <T>(table: Readonly<Record<string, T>> | undefined, key: string | undefined): T | undefined =>
  table && key !== undefined && Object.keys(table).includes(key) ? table[key] : undefined;

/**
 * Describes an outcome or a refusal in plain words for the person, and says what they can do next.
 *
 * @example
 * ```ts
 * import { explain } from 'stepup-engine';
 *
 * stepUp.on('onUpdateNotification', (outcome) => console.log(explain(outcome).sentence));
 * ```
 */
export function explain(outcome: Explainable, words: Words = {}): Explanation {
  const status =
    'status' in outcome ? outcome.status : isCancelReason(outcome.reason) ? 'cancelled' : 'failed';
  // A sent answer is explained by its status alone, so that no reason or detail can make it look unsent.
  const wasSent = status === 'submitted' || status === 'unconfirmed';
  // The sentence for `attempts-exhausted` names the password, but a method may have asked for a PIN.
  const isMethodLocked = outcome.authlevel === 2 && outcome.reason === 'attempts-exhausted';
  const key = wasSent ? status : isMethodLocked ? 'locked-out' : outcome.reason;
  const detail = wasSent ? undefined : outcome.detail;
  const lookUpDetail = <T>(table: Readonly<Record<string, T>> | undefined) =>
    lookUp(table, `${key}/${detail}`) ?? lookUp(table, detail);
  const [english, step] = lookUpDetail(details) ?? lookUp(sentences, key) ?? sentences['adapter-error'];

  const { retryAfterMs = 0 } = outcome;
  const hasKnownDelay =
    retryAfterMs > 0 && retryAfterMs < Infinity && (step === 'wait' || step === 'try-again');
  const next = hasKnownDelay ? 'wait' : step;
  // The app's general advice wins over our English text with the exact time, so that two languages are not mixed.
  const describeDelay = words.waitFor ?? (words.advice?.wait === undefined ? describeWait : undefined);
  return {
    tone: tones[status],
    title: words.titles?.[status] ?? titles[status],
    sentence: lookUpDetail(words.details) ?? lookUp(words.sentences, key) ?? english,
    next,
    advice:
      hasKnownDelay && describeDelay ? describeDelay(retryAfterMs) : (words.advice?.[next] ?? advice[next]),
  };
}
