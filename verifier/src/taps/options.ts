import * as z from 'zod';
import type { Action } from '../engine.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { amount, hook, minute } from '../runtime/option-fields.js';

/** The check that the host makes of an answer itself. */
export interface TapHooks {
  /** Level 2: judges the `proof` of the app's `custom` adapter. Without it, level 2 is the same as level 0. */
  verifyCustom?:
    | ((
        call: UserCall & {
          readonly notificationId: string;
          readonly action: Action;
          readonly proof: unknown;
        },
      ) => Awaitable<boolean>)
    | undefined;
}

/** What every answer needs. */
export interface TapOptions {
  /**
   * A request with `ds_required` then takes only answers that an enrolled key signed, at every level. Apps need a
   * `signer`, whose `software-key` can be enrolled without `allowSoftwareKeys`.
   */
  readonly requireSignature?: boolean | undefined;
}

/** How long a proof lasts. */
export interface ProofLimits {
  /** How long a proof or a selfie challenge is good. Default 120,000. */
  readonly proofLifetimeMs?: number | undefined;
}

export const tapOptions = {
  verifyCustom: hook<TapHooks['verifyCustom']>().optional(),
  requireSignature: z.boolean().default(false),
};

export const proofLimits = { proofLifetimeMs: amount.default(2 * minute) };
