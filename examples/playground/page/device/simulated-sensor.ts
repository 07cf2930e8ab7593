import type { DeviceAdapter } from 'stepup-engine';
import type { KeySigner } from 'stepup-engine/adapters/browser-signer';
import type { VerifierClient } from 'stepup-engine/adapters/http';
import type { Prompts } from './prompts.js';

/**
 * A `device` adapter for a computer with no platform authenticator. It signs with the signer's key, and the verifier
 * checks that signature, but nothing verifies the person. Do not ship it.
 */
export const createSimulatedSensor = (
  client: VerifierClient,
  signer: KeySigner,
  prompts: Prompts,
): DeviceAdapter => ({
  async authenticate(call) {
    const kind = 'software-key';
    const challenge = await client.getDeviceChallenge({ ...call, kind });
    if (!challenge.ok) return challenge;
    if (!(await prompts.ask('sensor', call.signal))) return { ok: false, reason: 'not-verified' };
    const signature = await signer.sign(challenge.statement);
    return client.proveDevice({ ...call, kind, nonce: challenge.nonce, signature });
  },
});
