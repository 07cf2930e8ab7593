import { sha256 } from '@noble/hashes/sha2';
import {
  type AuthenticatorTransportFuture,
  bufferToBase64URLString,
  type PublicKeyCredentialRequestOptionsJSON,
  startAuthentication,
} from '@simplewebauthn/browser';
import { refusal, untilAborted } from '../device-prompt.js';
import { type DeviceClient, proveDevice, requireClient } from '../device-proof.js';
import type { DeviceChallenge, Verdict } from '../http/types.js';
import type { AdapterCall, DeviceAdapter } from '../types.js';
import { isWebAuthnAvailable, whileAvailable } from './availability.js';
import { dialogTimeoutMs, dismissCeremony, readCeremonyError } from './ceremony.js';
import { enrolWebAuthn, type WebAuthnEnrolment } from './enrol-webauthn.js';
import { holdsPasskey, notePasskey } from './known-passkeys.js';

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
  const prove = (call: AdapterCall) =>
    proveDevice(client, call, {
      kind: 'webauthn',
      async ask(challenge) {
        // An empty list would let the browser offer every passkey of the site, whoever owns it.
        if (!challenge.allowCredentials?.length) return refusal('not-enrolled');
        return untilAborted(
          call.signal,
          () => sign(buildRequestOptions(challenge), challenge.nonce),
          dismissCeremony,
        );
      },
    });
  return {
    authenticate: async (call) =>
      (await whileAvailable(call.signal, (signal) => prove({ ...call, signal }))) ?? refusal('unsupported'),
    kind: 'webauthn',
    isSupported: isWebAuthnAvailable,
    isEnrolled: async ({ passkeyIds }) => holdsPasskey(passkeyIds),
    async enrol(enrolment) {
      const verdict = await enrolWebAuthn(enrolment);
      return !verdict.ok && verdict.detail === 'already-enrolled' ? { ok: true } : verdict;
    },
  };
}

function buildRequestOptions({
  statement,
  rpId,
  allowCredentials = [],
}: DeviceChallenge): PublicKeyCredentialRequestOptionsJSON {
  // WebCrypto's hash is asynchronous, and would add a second wait before the prompt.
  const hash = new Uint8Array(sha256(statement)).buffer;
  return {
    challenge: bufferToBase64URLString(hash),
    ...(rpId && { rpId }),
    allowCredentials: allowCredentials.map(({ id, type, transports }) => ({
      id,
      type,
      transports: transports as AuthenticatorTransportFuture[],
    })),
    userVerification: 'required',
    timeout: dialogTimeoutMs,
    hints: ['client-device'],
  };
}

async function sign(optionsJSON: PublicKeyCredentialRequestOptionsJSON, nonce: string) {
  try {
    const assertion = await startAuthentication({ optionsJSON });
    // A passkey on a nearby phone can answer too, and does not set this device up.
    if (assertion.authenticatorAttachment !== 'cross-platform') notePasskey([assertion.id]);
    return { ok: true, evidence: { kind: 'webauthn', nonce, assertion } } as const;
  } catch (error) {
    return refusal(readCeremonyError(error));
  }
}
