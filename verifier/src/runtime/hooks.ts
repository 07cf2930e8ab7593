import type { Context } from './context.js';
import { accountOf, redactedAccountOf } from './log.js';
import { Problem } from './refusals.js';

/** Any other host code may handle a secret, which its exception might quote. */
const seesNoSecret = ['findUser', 'provider.ready'];

/** Runs the host's code under a time limit. A throw or a timeout is logged, and becomes an `unavailable` problem. */
export async function callHook<T>(
  { settings, log }: Pick<Context, 'settings' | 'log'>,
  hook: string,
  call: (signal: AbortSignal) => T | PromiseLike<T>,
): Promise<T> {
  const { hookTimeoutMs } = settings.limits;
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let isLate = false;
  try {
    // Every request calls a hook, and most hooks need neither a signal nor a timer, both of which are costly.
    const result = call.length > 0 ? call(controller.signal) : (call as () => T | PromiseLike<T>)();
    if (typeof Object(result).then !== 'function') return result as T;
    return await new Promise<T>((resolve, reject) => {
      timer = setTimeout(() => {
        isLate = true;
        reject();
        controller.abort();
      }, hookTimeoutMs);
      Promise.resolve(result).then(resolve, reject);
    });
  } catch (thrown) {
    const account = seesNoSecret.includes(hook) ? accountOf : redactedAccountOf;
    const error = isLate ? `No result in ${hookTimeoutMs} ms` : account(thrown);
    log({ level: 'error', event: 'hook-failed', hook, error });
    throw new Problem('unavailable', `The server's ${hook} gave no result; its log says why.`);
  } finally {
    clearTimeout(timer);
  }
}

/** Reads an id that a hook returned. Anything but text is nobody: `true` or an object must not become a shared id. */
export function idFrom({ log }: Context, hook: string, id: unknown): string | undefined {
  if (typeof id === 'string') return id || undefined;
  if (id)
    log({ level: 'error', event: 'hook-failed', hook, error: `Returned a ${typeof id}, and no string` });
  return undefined;
}
