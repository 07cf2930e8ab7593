import { describe } from '../protocol/describe.js';
import { displayText } from '../protocol/display-text.js';
import { StepUpError } from '../protocol/error.js';
import { localize } from '../protocol/localize.js';
import { toRecord } from '../protocol/objects.js';
import type { AdapterCall, Refusal, RefusalReason } from './types.js';

// Helpers that the adapters share for prompts, refusals and option checks.

/** What one of a library's codes means, as the arguments of `refusal`. */
export type RefusalCause = readonly [reason: RefusalReason, detail?: string];

export const refusal = (reason: RefusalReason, detail?: string): Refusal => ({
  ok: false,
  reason,
  ...(detail && { detail }),
});

/**
 * Settles as `work` does, or resolves `system-cancelled` as soon as `signal` aborts. Most native prompts cannot be
 * closed, so their late result must be ignored. `dismiss` is called only while the work is running.
 */
export function untilAborted<T>(
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
  dismiss?: () => unknown,
): Promise<T | Refusal> {
  if (signal?.aborted) return Promise.resolve(refusal('system-cancelled'));
  return new Promise((resolve, reject) => {
    const onAbort = async () => {
      resolve(refusal('system-cancelled'));
      try {
        await dismiss?.();
      } catch {
        // The prompt stays open, and its result is ignored.
      }
    };
    const run = async () => {
      try {
        return await work();
      } finally {
        signal?.removeEventListener('abort', onAbort);
      }
    };
    signal?.addEventListener('abort', onAbort, { once: true });
    run().then(resolve, reject);
  });
}

/** Android's title is one line, and hides whatever follows a line break. */
export const toOneLine = (text: string) => text.replace(/[\s\u0085]+/g, ' ').trim();

/**
 * Builds a prompt's text from the request. It is never empty, because an empty prompt crashes or rejects on both
 * platforms.
 */
export function buildPromptText(
  { notification, action }: AdapterCall,
  languages?: string | readonly string[],
): { title: string; message: string } {
  const { subject, message, actions } = localize({ ...notification, actions: [action] }, languages);
  const title = toOneLine(subject) || toOneLine(actions[0]?.caption ?? '') || displayText(action.action);
  return { title, message: toOneLine(message) || title };
}

/** Looks up a library's code among a table's own keys, so that `constructor` and the like do not match. */
export function lookUpCode<Value>(table: Readonly<Record<string, Value>>, code: unknown) {
  return Object.entries(table).find(([known]) => known === code)?.[1];
}

/** Builds the error for a result that the library is not known to give. The tap then ends as `adapter-error`. */
export const unknownResultError = (call: string, found: unknown) =>
  new StepUpError(
    'invalid-reply',
    `${call} gave a result that this adapter does not know: ${describe(found)}.`,
  );

/** Checks that an option has the given methods, so that a set-up mistake shows at start-up and not during a payment. */
export function requireMethods(name: string, given: unknown, methods: readonly string[], hint: string): void {
  for (const method of methods) {
    const found: unknown = toRecord(given)[method];
    if (typeof found === 'function') continue;
    throw new StepUpError('invalid-options', `${name}.${method}: found ${describe(found)}; ${hint}.`);
  }
}
