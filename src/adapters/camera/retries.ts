import { StepUpError } from '../../protocol/error.js';
import type { CaptureSession } from './session.js';

/** The timeout of each try. The first is short, because waiting for a lost reply uses up the step's time. */
const timeoutsMs = [4000, 8000, 16_000, 25_000, 25_000];
const retryDelayMs = 500;

/** Reads the HTTP status from the error that the client throws for an unusable reply. */
export function readHttpStatus(error: unknown): number | undefined {
  const cause = error instanceof StepUpError ? error.cause : undefined;
  return cause instanceof Object && 'status' in cause ? Number(cause.status) : undefined;
}

export const isNoReply = (error: unknown) => error instanceof StepUpError && error.code === 'no-reply';

function isRetryable(error: unknown): boolean {
  const status = readHttpStatus(error) ?? 0;
  return isNoReply(error) || status === 429 || status >= 500;
}

/** Retries an idempotent request after a lost reply, a server error or a rate limit. */
export async function withRetries<T>(
  session: CaptureSession,
  send: (timeoutMs: number) => Promise<T>,
): Promise<T> {
  let failure: unknown;
  for (const [tries, timeoutMs] of timeoutsMs.entries()) {
    if (tries > 0) await session.sleep(tries * retryDelayMs);
    try {
      return await send(timeoutMs);
    } catch (error) {
      if (!isRetryable(error)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Aborts a request when its time is up, or the session ends. */
export async function withTimeout<T>(
  session: CaptureSession,
  timeoutMs: number,
  request: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const abort = () => controller.abort();
  const cleanUps = [session.onEnd(abort), session.schedule(timeoutMs, abort)];
  try {
    return await session.run(() => request(controller.signal));
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
}
