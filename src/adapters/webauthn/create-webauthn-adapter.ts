import { type DeviceClient, requireClient } from '../device-proof.js';
import type { Verdict } from '../http/types.js';
import type { DeviceAdapter } from '../types.js';
import { authenticate } from './authenticate.js';
import { isWebAuthnAvailable } from './availability.js';
import { enrolWebAuthn, type WebAuthnEnrolment } from './enrol-webauthn.js';
import { holdsPasskey } from './known-passkeys.js';

/** Options of `createWebAuthnAdapter`. */
export interface WebAuthnAdapterOptions {
  /** From `createVerifierClient`. */
  readonly client: DeviceClient;
}

/**
 * The engine's `device` adapter, plus what `createDeviceSetUp` needs of it. Those members are always present. They are
 * typed as optional so that a variable which holds this adapter can also hold any other.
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
