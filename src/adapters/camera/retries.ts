import { StepUpError } from '../../protocol/error.js';
import type { CaptureSession } from './session.js';

/** How long each try may take. The first is short, because a reply that never comes uses up a step's time. */
const timeoutsMs = [4000, 8000, 16_000, 25_000, 25_000];
const retryDelayMs = 500;

/** The status of a reply that settled nothing. */
export function readHttpStatus(error: unknown): number | undefined {
  const cause = error instanceof StepUpError ? error.cause : undefined;
  return cause instanceof Object && 'status' in cause ? Number(cause.status) : undefined;
}

export const isNoReply = (error: unknown) => error instanceof StepUpError && error.code === 'no-reply';

function isRetryable(error: unknown): boolean {
  const status = readHttpStatus(error) ?? 0;
  return isNoReply(error) || status === 429 || status >= 500;
}

/** Repeats a request that is safe to repeat, through a lost reply, a busy provider or a rate limit. */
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
