import { isCancelReason, type Outcome } from '../protocol/outcome.js';
import { details } from './details.js';
import { advice, sentences, titles, waitFor } from './english.js';
import type { Explanation, SentenceKey, Words } from './types.js';

/** An `Outcome`, or a refusal such as an enrolment resolves. */
export type Explainable = {
  readonly detail?: string | undefined;
  readonly retryAfterMs?: number | undefined;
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

/** A detail is anybody's text, and may be `constructor`. */
const lookUp = <T>(table: Readonly<Record<string, T>> | undefined, key: string | undefined): T | undefined =>
  table && key !== undefined && Object.keys(table).includes(key) ? table[key] : undefined;

/** Puts an ending in plain words for the person, and names what they can do next. */
export function explain(ending: Explainable, words: Words = {}): Explanation {
  const status = 'status' in ending ? ending.status : isCancelReason(ending.reason) ? 'cancelled' : 'failed';
  // Nothing may make an answer that was sent read as one that was not.
  const wasSent = status === 'submitted' || status === 'unconfirmed';
  const key = wasSent ? status : ending.reason;
  const detail = wasSent ? undefined : ending.detail;
  const byDetail = <T>(table: Readonly<Record<string, T>> | undefined) =>
    lookUp(table, `${key}/${detail}`) ?? lookUp(table, detail);
  const [english, step] = byDetail(details) ?? lookUp(sentences, key) ?? sentences['adapter-error'];

  const { retryAfterMs = 0 } = ending;
  const isTimed = retryAfterMs > 0 && retryAfterMs < Infinity && (step === 'wait' || step === 'try-again');
  const next = isTimed ? 'wait' : step;
  // An app's general words come before our exact ones, so that two languages are not mixed.
  const timed = words.waitFor ?? (words.advice?.wait === undefined ? waitFor : undefined);
  return {
    tone: tones[status],
    title: words.titles?.[status] ?? titles[status],
    sentence: byDetail(words.details) ?? lookUp(words.sentences, key) ?? english,
    next,
    advice: isTimed && timed ? timed(retryAfterMs) : (words.advice?.[next] ?? advice[next]),
  };
}
