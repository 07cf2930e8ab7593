import { sha256 } from '@noble/hashes/sha2';
import { buildRequestNonce, deriveRequestId, hashFrames } from '../../protocol/signed-request.js';
import { buildStatement } from '../../protocol/statement.js';
import type { AdapterCall } from '../types.js';
import { createBoundedSigner } from './bounded-signer.js';
import { toBytes } from './frames.js';
import { createTransport, type Reply, type Send } from './transport.js';
import type { Frame, VerifierClientOptions } from './types.js';

/** The three ways in which the client's calls send a request. */
export interface Connection {
  /** Sends one request unchanged. */
  readonly send: Send;
  /** Sends a POST with a new request id, so that the verifier judges it once even if the network delivers it twice. */
  post(path: string, body: object, signal: AbortSignal | undefined): Promise<Reply>;
  /**
   * Sends one step of a tap, adding the request id, the typed number and the signature. `frames` must be all the
   * frames in `body`, in order. Sends with the same `requestId` in `body` count as copies of one request.
   */
  sendTapStep(
    call: AdapterCall,
    step: string,
    body: object,
    frames?: readonly Frame[],
    options?: SendOptions,
  ): Promise<Reply>;
}

/** Lets a caller track how far a request has got. */
interface SendOptions {
  /** Called once the request no longer waits for the signer. */
  readonly onSigned?: () => void;
  /** Called just before the request leaves the device. A throw keeps it from leaving. */
  readonly onSend?: () => void;
}

export const buildStepPath = (notificationId: string, step: string) =>
  `/notifications/${encodeURIComponent(notificationId)}/${step}`;

/**
 * The id must be unique. In a signed request it is also the salt, which should be hard to guess, so `Math.random` is
 * used only where there is no `crypto`, as on React Native without a polyfill.
 */
export function newRequestId(): string {
  const parts =
    globalThis.crypto?.getRandomValues?.(new Uint32Array(4)) ??
    [1, 2, 3, 4].map(() => Math.random() * 2 ** 32);
  return [Date.now(), ...parts].map((part) => Math.floor(part).toString(36)).join('-');
}

export function connect(options: VerifierClientOptions): Connection {
  const send = createTransport(options);
  const sign = options.signer && createBoundedSigner(options.signer);

  return {
    send,
    post: (path, body, signal) =>
      send({ method: 'POST', path, body: { requestId: newRequestId(), ...body }, signal }),

    async sendTapStep(call, step, fields, frames, { onSigned, onSend } = {}) {
      const { notification, action, number, signal } = call;
      const { requestId: id = newRequestId() }: { requestId?: string } = fields;
      const body = { action: action.action, number, ...fields };
      const post = (identity: object) => {
        onSigned?.();
        const path = buildStepPath(notification.id, step);
        return send({ method: 'POST', path, body: { ...body, ...identity }, signal, onSend });
      };
      // These steps are signed by the level-3 key itself. Waiting for the signer too could use up a browser's user
      // gesture.
      const isSelfSigned = 'kind' in fields && fields.kind !== 'unverified' && !action.numberDigits;
      if (!sign || isSelfSigned) return post({ requestId: id });

      const requestId = deriveRequestId({ ...body, requestSalt: id }, frames !== undefined, sha256);
      const nonce = buildRequestNonce(step, requestId, frames && hashFrames(frames.map(toBytes), sha256));
      const { signature, failure } = await sign(buildStatement(notification, action, nonce), signal);
      // If the signer failed, the request is sent unsigned, because only the verifier knows whether it needs a
      // signature.
      const reply = await post({ requestSalt: id, requestId, requestSignature: signature });
      if (signature || reply.body.detail !== 'signature-required') return reply;
      const message = `The verifier needs a signature, and the signer gave none: ${failure}`;
      return { ...reply, body: { ...reply.body, detail: 'signer-failed', message } };
    },
  };
}
