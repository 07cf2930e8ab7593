import { toRecord } from '../../protocol/objects.js';
import {
  type AttemptResult,
  type CancelReason,
  type FailureReason,
  failureReasons,
  isCancelReason,
} from '../../protocol/outcome.js';

export interface ChartRefusal {
  readonly ok: false;
  readonly reason: FailureReason | CancelReason | 'wrong-password';
  readonly detail?: string | undefined;
  readonly attemptsLeft?: number | undefined;
  readonly retryAfterMs?: number | undefined;
}

/** All that a chart learns of an adapter's result: never the proof or the selfie. */
export type ChartReply = { readonly ok: true } | ChartRefusal;

const isReason = (reason: unknown): reason is ChartRefusal['reason'] =>
  reason === 'wrong-password' ||
  (isCancelReason(reason) && reason !== 'disposed') ||
  failureReasons.some((known) => known === reason);

const isOptionalAmount = (value: unknown): value is number | null | undefined =>
  Number.isFinite(value ?? 0) && Number(value ?? 0) >= 0;

/**
 * Reads the refusal in an adapter's result, or returns `undefined` if it is not well formed. Only known reasons,
 * short codes and numbers are copied, so nothing else that an adapter returns can leak.
 */
export function readRefusal(result: unknown): ChartRefusal | undefined {
  const { ok, reason, detail, attemptsLeft, retryAfterMs } = toRecord(result);
  if (ok !== false || !isReason(reason) || !isOptionalAmount(attemptsLeft) || !isOptionalAmount(retryAfterMs))
    return undefined;
  return {
    ok,
    reason,
    detail: typeof detail === 'string' && /^[\w-]{1,60}$/.test(detail) ? detail : undefined,
    attemptsLeft: attemptsLeft ?? undefined,
    retryAfterMs: retryAfterMs ?? undefined,
  };
}

/** Whether an adapter method (`verify` or `password.verify`, for example) may refuse for this reason. */
export function isAllowedRefusal(method: string, { reason }: ChartRefusal): boolean {
  if (reason === 'wrong-password') return method.endsWith('verify');
  // "Cancelled" promises that nothing was sent.
  return !method.endsWith('submit') || !isCancelReason(reason);
}

/** Turns a refusal into an attempt's result. A wrong password gets here only when no attempt remains. */
export function refusalToResult({ reason, detail, retryAfterMs }: ChartRefusal): AttemptResult {
  const narrowed = detail ? { detail } : undefined;
  if (isCancelReason(reason)) return { status: 'cancelled', reason, ...narrowed };
  return {
    status: 'failed',
    reason: reason === 'wrong-password' ? 'attempts-exhausted' : reason,
    ...narrowed,
    ...(retryAfterMs !== undefined && { retryAfterMs }),
  };
}

/** A server that ignores the idempotency key gives these reasons when a lost send was recorded. */
export const mayMeanAlreadyRecorded = (reason: unknown) =>
  reason === 'already-answered' || reason === 'expired';
