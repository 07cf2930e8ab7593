import { isStepUpError, readErrorDetail, type StepUpErrorCode } from '../protocol/error.js';
import { toRecord } from '../protocol/objects.js';
import type { CancelReason, FailureReason, Outcome } from '../protocol/outcome.js';
import { type Explainable, explain } from '../words/explain.js';
import type { Words } from '../words/types.js';

/** A code with its text. REL-ID's are below 1000; those from 9000 are ours (docs/relid.md). */
export type Code = readonly [code: number, message: string];

export const success: Code = [100, 'Success'];
const wrongPassword = 102;
const ldaCancelled = 131;
const unconfirmed = 9000;

export const reasonCodes: Record<CancelReason | FailureReason, number> = {
  'attempts-exhausted': 153,
  'password-expired': 110,
  'user-cancelled': 9001,
  'system-cancelled': 9002,
  'selfie-declined': 9003,
  disposed: 9004,
  'not-verified': 9010,
  'locked-out': 9011,
  'not-enrolled': 9012,
  unsupported: 9013,
  'permission-denied': 9014,
  'liveness-failed': 9015,
  'face-mismatch': 9016,
  expired: 9017,
  'already-answered': 9018,
  refused: 9019,
  timeout: 9020,
  'adapter-error': 9021,
};

/** Why a call was not accepted, or a listing failed. */
export const errorCodes: Record<
  StepUpErrorCode | 'not-asked' | 'no-history' | 'not-installed' | 'already-sent',
  number
> = {
  'invalid-options': 9100,
  'unknown-notification': 9101,
  'unknown-action': 9102,
  busy: 9103,
  disposed: 9104,
  'not-asked': 9105,
  'no-history': 9106,
  'no-reply': 9107,
  'invalid-reply': 9108,
  'not-installed': 9109,
  'already-sent': 9110,
};

/** Builds the text that apps show to the person. */
function buildMessage(outcome: Explainable, words: Words | undefined): string {
  const { sentence, advice } = explain(outcome, words);
  return `${sentence} ${advice}`.trim();
}

export const wrongPasswordCode = (words: Words | undefined): Code => [
  wrongPassword,
  buildMessage({ ok: false, reason: 'wrong-password' }, words),
];

export const alreadySentCode = (words: Words | undefined): Code => [
  errorCodes['already-sent'],
  words?.details?.['already-sent'] ?? 'Your answer was already sent, so it can no longer be cancelled.',
];

export const notAskedCode = (event: string): Code => [
  errorCodes['not-asked'],
  `No ${event} is waiting for an answer.`,
];

export const sessionEndedText = (words: Words | undefined): string =>
  buildMessage({ ok: false, reason: 'refused', detail: 'unauthenticated' }, words);

export function outcomeToCode(outcome: Outcome, words: Words | undefined): Code {
  if (outcome.status === 'submitted') return [success[0], words?.sentences?.submitted ?? success[1]];
  const text = buildMessage(outcome, words);
  if (outcome.status === 'unconfirmed') return [unconfirmed, text];
  const isLda = outcome.authlevel === 3 && outcome.status === 'cancelled' && outcome.reason !== 'disposed';
  return [isLda ? ldaCancelled : reasonCodes[outcome.reason], text];
}

/** The errors that a person can run into. The others are a developer's mistakes, and keep their own message. */
const refusalsByErrorCode: Partial<Record<StepUpErrorCode, Explainable>> = {
  'unknown-notification': { ok: false, reason: 'refused', detail: 'no-longer-pending' },
  busy: { ok: false, reason: 'refused', detail: 'busy' },
  disposed: { ok: false, reason: 'disposed' },
  'no-reply': { ok: false, reason: 'adapter-error', detail: 'no-reply' },
  'invalid-reply': { ok: false, reason: 'adapter-error' },
};

/** Only the message of a `StepUpError` is passed on, because another error's may quote a secret. */
export function errorToCode(error: unknown, words: Words | undefined): Code {
  const { message, cause } = toRecord(error);
  const code = isStepUpError(error) ? error.code : 'no-reply';
  const refusal = refusalsByErrorCode[code];
  const detail = readErrorDetail(error) ?? readErrorDetail(cause) ?? refusal?.detail;
  return [errorCodes[code], refusal ? buildMessage({ ...refusal, detail }, words) : String(message)];
}
