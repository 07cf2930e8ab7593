/** Returns the digits of a number without its leading and trailing zeros. */
const readSignificantDigits = (token: string) =>
  /^[-0.]*([1-9](?:[\d.]*[1-9])?)?/.exec(token)?.[1]?.replace('.', '') ?? '';

/** Whether a JSON number keeps its value when it is parsed and written again. `1.50` does, and `-0` does not. */
export function survivesRoundTrip(token: string): boolean {
  const value = Number(token);
  if (value === 0) return token[0] !== '-' && !/^[0.]*[1-9]/.test(token);
  if (!Number.isFinite(value)) return false;
  // A double holds any 15 digits, except near the bottom of its range.
  if (token.length <= 15 && Math.abs(value) > 1e-300) return true;
  const written = String(value);
  return written === token || readSignificantDigits(written) === readSignificantDigits(token);
}
