import * as z from 'zod';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { hook, origin, originRule, type Parsed } from '../runtime/option-fields.js';

/** The relying party. */
export interface WebAuthnOptions {
  /** The site's domain, such as `bank.example` or `localhost`. */
  readonly rpId: string;
  /** What the browser's dialog calls the site. Default: `rpId`. */
  readonly rpName?: string | undefined;
  /** The origins of the pages that prompt. */
  readonly origins: readonly string[];
  /**
   * The origins of other sites that may show those pages in a frame. Default: none. A prompt in any other frame is
   * refused, and so is one whose browser does not name the top origin.
   */
  readonly topOrigins?: readonly string[] | undefined;
  /** What the person's passkey manager calls the account, such as their email address. Default: the user's id. */
  readonly nameUser?:
    | ((call: UserCall) => Awaitable<{ readonly name: string; readonly displayName?: string | undefined }>)
    | undefined;
}

/** What counts as a proof at level 3. */
export interface DeviceOptions {
  /** Without it, WebAuthn is `unsupported`. */
  readonly webauthn?: WebAuthnOptions | undefined;
  /**
   * Lets level 3 pass on the app's bare word. Such an answer is recorded as `unverified`. It is for the yes-or-no
   * prompts of Expo and Capacitor. Whoever holds the user's session can then pass level 3.
   */
  readonly allowUnverifiedDevice?: boolean | undefined;
  /** Lets level 3 pass with a key that no LDA guards. Such an answer is recorded as `software-key`. */
  readonly allowSoftwareKeys?: boolean | undefined;
}

export const deviceOptions = {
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
  allowSoftwareKeys: z.boolean().default(false),
};

export type DeviceSettings = Parsed<typeof deviceOptions>;
