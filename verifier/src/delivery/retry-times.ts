// The bank's client uses this too, so it imports nothing.

const dayMs = 86_400_000;

/** Shortens a delay by up to a quarter, so that what failed together is not tried again together. */
export const applyJitter = (delayMs: number): number => Math.ceil(delayMs * (1 - Math.random() / 4));

/** The wait that a `Retry-After` header asks for, in seconds or as a date (RFC 9110, 10.2.3), up to a day. */
export function parseRetryAfter(headers: Pick<Headers, 'get'>): number {
  const value = headers.get('retry-after')?.trim() ?? '';
  const waitMs = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return waitMs > 0 ? Math.min(waitMs, dayMs) : 0;
}
