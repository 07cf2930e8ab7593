import { sha256 } from '@noble/hashes/sha2';
import {
  type AuthenticatorTransportFuture,
  bufferToBase64URLString,
  type PublicKeyCredentialRequestOptionsJSON,
  startAuthentication,
} from '@simplewebauthn/browser';
import { refusal, untilAborted } from '../device-prompt.js';
import { type DeviceClient, proveDevice } from '../device-proof.js';
import type { DeviceChallenge } from '../http/types.js';
import type { AdapterCall } from '../types.js';
import { whileAvailable } from './availability.js';
import { dialogTimeoutMs, dismissCeremony, readCeremonyError } from './ceremony.js';
import { notePasskey } from './known-passkeys.js';

/** Answers a level-3 tap with a passkey. It stands apart from enrolment, which a page can then load later. */
export async function authenticate(client: DeviceClient, call: AdapterCall) {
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
  return (
    (await whileAvailable(call.signal, (signal) => prove({ ...call, signal }))) ?? refusal('unsupported')
  );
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
