import type { CustomAdapter, Result } from 'stepup-engine';

/** Level 2 is the app's own rule. This one asks the person to confirm a second time; put yours here. */
export function createAppCheck(): CustomAdapter & { confirm(): void } {
  let resolvePending: ((result: Result) => void) | undefined;
  return {
    // The engine ignores a result that comes after its attempt has ended.
    authorize: () =>
      new Promise((resolve) => {
        resolvePending = resolve;
      }),
    confirm: () => resolvePending?.({ ok: true }),
  };
}
