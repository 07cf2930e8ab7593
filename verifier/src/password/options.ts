import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { hook } from '../runtime/option-fields.js';

/** The check of level 1, which only the host can make. */
export interface PasswordHooks {
  /**
   * Level 1; without it that level is `unsupported`. Only `true` passes. `expired` (right, but too old) and
   * `unavailable` (not checked) cost no attempt. A throw costs one, as some directories throw on a wrong password.
   * No result in time costs none, unless it turns out to be a no.
   */
  verifyPassword?:
    | ((call: UserCall & { readonly password: string }) => Awaitable<boolean | 'expired' | 'unavailable'>)
    | undefined;
}

export const passwordOptions = { verifyPassword: hook<PasswordHooks['verifyPassword']>().optional() };
