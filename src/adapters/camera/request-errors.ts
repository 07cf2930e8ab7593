import { StepUpError } from '../../protocol/error.js';

/** The verifier stops reading a body that arrives too slowly, but never sooner than this. */
const slowBodyMs = 10_000;

/** `unavailable` is a server error or a rate limit. Sending the request again cannot cure a `permanent` failure. */
export type RequestFailure = 'no-reply' | 'unavailable' | 'permanent';

/** Reads the HTTP status from the error that the client throws for an unusable reply. */
function readHttpStatus(error: unknown): number {
  const cause = error instanceof StepUpError ? error.cause : undefined;
  return cause instanceof Object && 'status' in cause ? Number(cause.status) : 0;
}

export function classifyFailure(error: unknown): RequestFailure {
  if (error instanceof StepUpError && error.code === 'no-reply') return 'no-reply';
  const status = readHttpStatus(error);
  return status === 429 || status >= 500 ? 'unavailable' : 'permanent';
}

/** Whether the verifier or a proxy stopped reading an upload because it was too slow. */
export function wasCutOff(error: unknown, tookMs: number): boolean {
  const status = readHttpStatus(error);
  return status === 408 || (status === 400 && tookMs >= slowBodyMs);
}
