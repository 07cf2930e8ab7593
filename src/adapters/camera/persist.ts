import { StepUpError } from '../../protocol/error.js';
import type { Session } from './session.js';

/** How long each try may take. The first is short, because a reply that never comes uses up a step's time. */
const timeoutsMs = [4000, 8000, 16_000, 25_000, 25_000];
const pauseMs = 500;

function mayPass(error: unknown): boolean {
  if (!(error instanceof StepUpError)) return false;
  const { status } = Object(error.cause);
  return error.code === 'no-reply' || status === 429 || status >= 500;
}

/** Repeats a request that is safe to repeat, through a lost reply, a busy provider or a rate limit. */
export async function persist<T>(session: Session, request: (signal: AbortSignal) => Promise<T>): Promise<T> {
  let failure: unknown;
  for (const [tries, timeoutMs] of timeoutsMs.entries()) {
    if (tries > 0) await session.sleep(tries * pauseMs);
    const controller = new AbortController();
    const abort = () => controller.abort();
    const cleanUps = [session.onEnd(abort), session.after(timeoutMs, abort)];
    try {
      return await session.during(() => request(controller.signal));
    } catch (error) {
      if (!mayPass(error)) throw error;
      failure = error;
    } finally {
      for (const cleanUp of cleanUps) cleanUp();
    }
  }
  throw failure;
}
