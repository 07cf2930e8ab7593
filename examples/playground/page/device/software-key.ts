import { get, set } from 'idb-keyval';
import type { DeviceAdapter } from 'stepup-engine';
import type { Enrolment, VerifierClient } from 'stepup-engine/adapters/http';
import type { Prompts } from './prompts.js';

// A stand-in for computers with no platform authenticator. Its signatures are real and the verifier checks them,
// but nothing verifies the person: whoever has this browser can sign. Do not ship it.

const toBase64 = (bytes: ArrayBuffer) => btoa(String.fromCharCode(...new Uint8Array(bytes)));

/** Finds a credential's private key, if this browser made it. */
export const findSoftwareKey = (credentialId: string) => get<CryptoKey>(credentialId);

export async function enrolSoftwareKey(client: VerifierClient, enrolment: Enrolment) {
  const pair = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign']);
  const publicKey = toBase64(await crypto.subtle.exportKey('spki', pair.publicKey));
  const verdict = await client.enrolKey({ ...enrolment, kind: 'software-key', publicKey });
  if (verdict.ok) await set(verdict.credential.id, pair.privateKey);
  return verdict;
}

export function createSoftwareKeyAdapter(
  client: VerifierClient,
  prompts: Prompts,
  key: CryptoKey,
): DeviceAdapter {
  return {
    async authenticate(call) {
      const challenge = await client.getDeviceChallenge({ ...call, kind: 'software-key' });
      if (!challenge.ok) return challenge;
      if (!(await prompts.ask('software-key', call.signal))) return { ok: false, reason: 'not-verified' };
      const statement = new TextEncoder().encode(challenge.statement);
      const signature = toBase64(
        await crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, key, statement),
      );
      return client.proveDevice({ ...call, kind: 'software-key', nonce: challenge.nonce, signature });
    },
  };
}
