/** Lets the callbacks of promises that have already settled run. */
export async function flushMicrotasks(): Promise<void> {
  for (let tick = 0; tick < 25; tick++) await undefined;
}

/** Resolves the first value that `read` returns, or `undefined` after `timeoutMs` of real time. */
export async function pollUntil<T>(
  read: () => T | undefined | Promise<T | undefined>,
  timeoutMs: number,
): Promise<T | undefined> {
  for (let waited = 0; ; waited += 5) {
    const value = await read();
    if (value !== undefined || waited >= timeoutMs) return value;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
