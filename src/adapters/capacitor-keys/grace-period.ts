/** The plugin's Android keys sign with no prompt for 5 s after any authentication. The rest is a margin. */
const graceMs = 5250;

/**
 * Stops an earlier authentication from releasing the key: the unlock that brought the app back, a recent sign-in, or
 * the previous approval. It cannot detect a prompt that the app itself shows later.
 */
export function watchGracePeriod() {
  let startedAt = 0;
  const restart = () => {
    startedAt = performance.now();
  };
  restart();
  for (const event of ['visibilitychange', 'resume']) globalThis.document?.addEventListener(event, restart);

  return {
    restart,
    /** Resolves when the period is over, or the signal has aborted. */
    async waitUntilOver(signal: AbortSignal): Promise<void> {
      while (!signal.aborted && performance.now() < startedAt + graceMs) {
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    },
  };
}
