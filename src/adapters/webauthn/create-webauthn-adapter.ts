import { sha256 } from '@noble/hashes/sha2';
import {
  type AuthenticatorTransportFuture,
  bufferToBase64URLString,
  type PublicKeyCredentialRequestOptionsJSON,
  startAuthentication,
} from '@simplewebauthn/browser';
import { refusal, untilAborted } from '../device-prompt.js';
import { type DeviceClient, proveDevice, requireClient } from '../device-proof.js';
import type { DeviceChallenge } from '../http/types.js';
import type { AdapterCall, DeviceAdapter } from '../types.js';
import { whileAvailable } from './availability.js';
import { dialogTimeoutMs, dismissCeremony, readCeremonyError } from './ceremony.js';

/** Options of `createWebAuthnAdapter`. */
export interface WebAuthnAdapterOptions {
  /** From `createVerifierClient`. */
  readonly client: DeviceClient;
}

/**
 * Creates the level-3 adapter for a browser. The platform authenticator verifies the person, then signs the displayed
 * text, the action and the server's nonce.
 */
export function createWebAuthnAdapter(options: WebAuthnAdapterOptions): DeviceAdapter {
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
    return { ok: true, evidence: { kind: 'webauthn', nonce, assertion } } as const;
  } catch (error) {
    return refusal(readCeremonyError(error));
  }
}
