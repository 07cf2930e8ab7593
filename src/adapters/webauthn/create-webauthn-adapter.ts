import { type DeviceClient, requireClient } from '../device-proof.js';
import type { Verdict } from '../http/types.js';
import type { DeviceAdapter } from '../types.js';
import { authenticate } from './authenticate.js';
import { isWebAuthnAvailable } from './availability.js';
import { enrolWebAuthn, type WebAuthnEnrolment } from './enrol-webauthn.js';
import { holdsPasskey } from './known-passkeys.js';

/** Options of `createWebAuthnAdapter`. */
export interface WebAuthnAdapterOptions {
  /**
   * From `createVerifierClient`. The adapter waits for only one fetch between the tap and the dialog, because Safari
   * before 17.4 allows no more. That Safari may refuse the dialog if the client adds a second wait. A `headers`
   * function that fetches a token adds one, and so does a `signer` on a button that needs a number.
   */
  readonly client: DeviceClient;
}

/**
 * The engine's `device` adapter, plus what `createDeviceSetUp` needs of it. Those members are always present. They are
 * typed as optional so that a variable which holds this adapter can also hold any other.
 *
 * Browsers report Cancel, a failed check, a timeout and an unknown credential all as `NotAllowedError`, so each ends as
 * `not-verified`. An `AbortError` ends as `system-cancelled`, and a missing platform authenticator as `unsupported`. A
 * `SecurityError`, which means a wrong `rpId`, ends as `adapter-error`. The dialog asks for 300 s, which is how long
 * the verifier's challenge lives.
 */
export interface WebAuthnAdapter extends DeviceAdapter {
  readonly kind?: 'webauthn';
  isSupported?(): Promise<boolean>;
  /** Whether this browser has made or used one of these passkeys since its storage was last cleared. */
  isEnrolled?(call: { readonly passkeyIds: readonly string[] }): Promise<boolean>;
  /** Like `enrolWebAuthn`, but an authenticator that is enrolled already counts as a success. */
  enrol?(enrolment: WebAuthnEnrolment): Promise<Verdict>;
}

/**
 * Creates the level-3 adapter for a browser. The platform authenticator verifies the person, then signs the displayed
 * text, the action and the server's nonce.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createWebAuthnAdapter } from 'stepup-engine/adapters/webauthn';
 *
 * const stepUp = createStepUp({ server: client.server, device: createWebAuthnAdapter({ client }) });
 * ```
 */
export function createWebAuthnAdapter(options: WebAuthnAdapterOptions): WebAuthnAdapter {
  requireClient(options?.client);
  const { client } = options;
  return {
    authenticate: (call) => authenticate(client, call),
    kind: 'webauthn',
    isSupported: isWebAuthnAvailable,
    isEnrolled: async ({ passkeyIds }) => holdsPasskey(passkeyIds),
    async enrol(enrolment) {
      const verdict = await enrolWebAuthn(enrolment);
      return !verdict.ok && verdict.detail === 'already-enrolled' ? { ok: true } : verdict;
    },
  };
}
