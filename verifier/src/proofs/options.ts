import * as z from 'zod';
import type { Action } from '../engine.js';
import type { Awaitable, UserCall } from '../runtime/hook-types.js';
import { amount, hook, minute, origin, originRule } from '../runtime/option-fields.js';

/** The checks that only the host can make. */
export interface ProofHooks {
  /**
   * Level 1; without it that level is `unsupported`. Only `true` passes. `expired` (right, but too old) and
   * `unavailable` (not checked) cost no attempt. A throw costs one, as some directories throw on a wrong password.
   * No result in time costs none, unless it turns out to be a no.
   */
  verifyPassword?:
    | ((call: UserCall & { readonly password: string }) => Awaitable<boolean | 'expired' | 'unavailable'>)
    | undefined;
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

/** The relying party. */
export interface WebAuthnOptions {
  /** The site's domain, such as `bank.example` or `localhost`. */
  readonly rpId: string;
  /** What the browser's dialog calls the site. Default: `rpId`. */
  readonly rpName?: string | undefined;
  /** The origins of the pages that prompt. */
  readonly origins: readonly string[];
  /** The origins of other sites that may show those pages in a frame. Default: none. */
  readonly topOrigins?: readonly string[] | undefined;
  /** What the person's passkey manager calls the account, such as their email address. Default: the user's id. */
  readonly nameUser?:
    | ((call: UserCall) => Awaitable<{ readonly name: string; readonly displayName?: string | undefined }>)
    | undefined;
}

/** What counts as a proof. */
export interface ProofOptions {
  /** Without it, WebAuthn is `unsupported`. */
  readonly webauthn?: WebAuthnOptions | undefined;
  /** Lets level 3 pass on the app's bare word. Such an answer is recorded as `unverified`. */
  readonly allowUnverifiedDevice?: boolean | undefined;
  /** Lets level 3 pass with a key that no LDA guards. Such an answer is recorded as `software-key`. */
  readonly allowSoftwareKeys?: boolean | undefined;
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

export const proofOptions = {
  verifyPassword: hook<ProofHooks['verifyPassword']>().optional(),
  verifyCustom: hook<ProofHooks['verifyCustom']>().optional(),
  webauthn: z
    .strictObject({
      rpId: z.string().regex(/^[a-z\d.-]+$/, 'expected a domain such as "bank.example", in lower case'),
      rpName: z.string().min(1).optional(),
      // An Android app's origin is its signing key's hash, and no URL.
      origins: z
        .array(z.union([origin, z.string().startsWith('android:apk-key-hash:', originRule)], originRule))
        .min(1),
      topOrigins: z.array(origin).optional(),
      nameUser: hook<WebAuthnOptions['nameUser']>().optional(),
    })
    .optional(),
  allowUnverifiedDevice: z.boolean().default(false),
  requireSignature: z.boolean().default(false),
  allowSoftwareKeys: z.boolean().default(false),
};

export const proofLimits = {
  proofLifetimeMs: amount.default(2 * minute),
};
