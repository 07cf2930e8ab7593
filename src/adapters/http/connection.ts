import { sha256 } from '@noble/hashes/sha2';
import { refuseOption } from '../../protocol/error.js';
import { digestOfFrames, requestNonceOf } from '../../protocol/signed-request.js';
import { statementOf } from '../../protocol/statement.js';
import type { AdapterCall } from '../types.js';
import { toBytes } from './frames.js';
import { createTransport, type Reply, type Send } from './transport.js';
import type { Frame, VerifierClientOptions } from './types.js';

/** What each group of the client's calls stands on. */
export interface Connection {
  /** One request, as it is. */
  readonly send: Send;
  /** A POST under an id of its own, so that the verifier judges it once however often the network delivers it. */
  post(path: string, body: object, signal: AbortSignal | undefined): Promise<Reply>;
  /** A step of a tap, with its id, number and signature. `frames` are all that `body` holds, in their order. */
  sendTap(call: AdapterCall, step: string, body: object, frames?: readonly Frame[]): Promise<Reply>;
}

export const pathOf = (notificationId: string, step: string) =>
  `/notifications/${encodeURIComponent(notificationId)}/${step}`;

/** React Native has no `crypto`. The id must be unique; that it is also hard to guess is a bonus. */
export function newRequestId(): string {
  const parts =
    globalThis.crypto?.getRandomValues?.(new Uint32Array(4)) ??
    [1, 2, 3, 4].map(() => Math.random() * 2 ** 32);
  return [Date.now(), ...parts].map((part) => Math.floor(part).toString(36)).join('-');
}

export function connect(options: VerifierClientOptions): Connection {
  const send = createTransport(options);
  const { signer } = options;
  if (signer && typeof signer.sign !== 'function') refuseOption('signer.sign', signer.sign, 'a function');

  async function sign({ notification, action }: AdapterCall, nonce: string) {
    try {
      const signature = await signer?.sign(statementOf(notification, action, nonce));
      if (typeof signature !== 'string' || signature === '')
        refuseOption('signer.sign()', signature, 'base64 text');
      return { signature };
    } catch (cause) {
      return { cause };
    }
  }

  return {
    send,
    post: (path, body, signal) =>
      send({ method: 'POST', path, body: { requestId: newRequestId(), ...body }, signal }),

    async sendTap(call, step, body, frames) {
      const { notification, action, number, signal } = call;
      const { requestId = newRequestId(), kind }: { requestId?: string; kind?: string } = body;
      // A key's own signature follows, and a browser's user gesture must not wait for another.
      const isSelfSigned = kind !== undefined && kind !== 'unverified' && !action.numberDigits;
      const signed =
        signer &&
        !isSelfSigned &&
        (await sign(
          call,
          requestNonceOf(step, requestId, frames && digestOfFrames(frames.map(toBytes), sha256)),
        ));
      // Unsigned where the signer failed: only the verifier knows whether this request needs a signature.
      const reply = await send({
        method: 'POST',
        path: pathOf(notification.id, step),
        body: {
          action: action.action,
          requestId,
          number,
          requestSignature: signed ? signed.signature : undefined,
          ...body,
        },
        signal,
      });
      if (!signed || signed.signature || reply.body.detail !== 'signature-required') return reply;
      const message = `The verifier needs a signature, and the signer gave none: ${Object(signed.cause).message}`;
      return { ...reply, body: { ...reply.body, detail: 'signer-failed', message } };
    },
  };
}
