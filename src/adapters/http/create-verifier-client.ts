import { buildStatement } from '../../protocol/statement.js';
import { buildStepPath, connect } from './connection.js';
import { createMethodCalls, type MethodCalls } from './methods.js';
import { readPages } from './pages.js';
import { createSelfieCalls, type SelfieCalls } from './selfie.js';
import { createServerAdapter } from './server-adapter.js';
import { createSessionCalls, type SessionCalls } from './sessions.js';
import { createSetUpCalls, type SetUpCalls } from './set-up.js';
import { readVerdict, requirePass } from './transport.js';
import type {
  Abortable,
  DeviceChallenge,
  EnrolledCredential,
  Proof,
  Verdict,
  VerifierClient,
  VerifierClientOptions,
} from './types.js';

/**
 * What `createVerifierClient` returns. It extends `VerifierClient`, the smaller interface that an app may implement
 * itself.
 */
export interface FullVerifierClient extends VerifierClient, SelfieCalls, SessionCalls {
  /**
   * Reports "this was not me". It ends the notification without any proof, and tells its sender. It is safe to
   * repeat.
   */
  report(call: Abortable & { readonly notificationId: string }): Promise<Verdict>;
}

/**
 * Creates a client for a `stepup-verifier`. Pass its `server` and `password` to `createStepUp`, and the client itself
 * to the other adapters.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createVerifierClient } from 'stepup-engine/adapters/http';
 *
 * declare function readToken(): Promise<string>;
 *
 * const client = createVerifierClient({
 *   url: 'https://bank.example/stepup',
 *   headers: async () => ({ authorization: `Bearer ${await readToken()}` }),
 * });
 * const stepUp = createStepUp({ server: client.server, password: client.password });
 * ```
 */
export function createVerifierClient(
  options: VerifierClientOptions,
): FullVerifierClient & MethodCalls & SetUpCalls {
  const connection = connect(options);
  const { send, post, sendTapStep } = connection;
  const enrol = async (path: string, body: object, signal: AbortSignal | undefined) =>
    readVerdict<{ credential: EnrolledCredential }>(await post(path, body, signal), 'credential');
  const remove = async (path: string, signal: AbortSignal | undefined) =>
    requirePass<{ revoked: boolean }>(await send({ method: 'DELETE', path, signal }), 'revoked').revoked;

  return {
    server: createServerAdapter(connection),
    password: {
      verify: async (call) =>
        readVerdict<Proof>(await sendTapStep(call, 'password-proof', { password: call.password }), 'proof'),
    },

    async getDeviceChallenge(call) {
      const reply = await sendTapStep(call, 'device-challenge', { kind: call.kind });
      const challenge = readVerdict<Omit<DeviceChallenge, 'statement'>>(reply, 'nonce');
      if (!challenge.ok) return challenge;
      return { ...challenge, statement: buildStatement(call.notification, call.action, challenge.nonce) };
    },
    async proveDevice(call) {
      const reply = await sendTapStep(call, 'device-proof', {
        kind: call.kind,
        nonce: call.nonce,
        ...('assertion' in call && { assertion: call.assertion }),
        ...('signature' in call && { signature: call.signature }),
      });
      return readVerdict<Proof>(reply, 'proof');
    },

    ...createMethodCalls(connection),
    ...createSelfieCalls(connection),
    ...createSessionCalls(connection),
    ...createSetUpCalls(connection),

    report: async ({ notificationId, signal }) =>
      readVerdict(
        await send({ method: 'POST', path: buildStepPath(notificationId, 'report'), body: {}, signal }),
      ),

    async startWebAuthnEnrolment({ approval, name, signal } = {}) {
      const reply = await post('/webauthn/options', { approval, name }, signal);
      return readVerdict<{ nonce: string; options: object }>(reply, 'nonce', 'options');
    },
    finishWebAuthnEnrolment: ({ nonce, registration, signal }) =>
      enrol('/webauthn', { nonce, registration }, signal),
    enrolKey: ({ kind, publicKey, approval, name, signal }) =>
      enrol('/keys', { kind, publicKey, approval, name }, signal),

    async listCredentials({ signal } = {}) {
      const reply = await send({ method: 'GET', path: '/credentials', signal });
      return requirePass<{ credentials: EnrolledCredential[] }>(reply, 'credentials').credentials;
    },
    revokeCredential: async ({ id, signal }) => remove(`/credentials/${encodeURIComponent(id)}`, signal),
    deleteFace: ({ signal } = {}) => remove('/face', signal),

    async getHistory({ query, signal } = {}) {
      const { items, total } = await readPages(send, '/history', query, signal);
      return { history: items, total };
    },
  };
}
