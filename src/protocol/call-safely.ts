/** Calls the host's code, and passes any exception or later rejection to `onError` instead of the caller. */
export function callSafely<T>(
  listener: (value: T) => unknown,
  value: T,
  onError: (error: unknown) => void,
): void {
  try {
    const result = listener(value);
    if (typeof result === 'object') Promise.resolve(result).catch(onError);
  } catch (error) {
    onError(error);
  }
}

/** Wraps the host's `onError`, which may be absent or may itself throw. */
export function createErrorReporter(
  onError: ((error: unknown) => unknown) | undefined,
): (error: unknown) => void {
  return (error) => {
    if (onError) callSafely(onError, error, () => {});
  };
}
