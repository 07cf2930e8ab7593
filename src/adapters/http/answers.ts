import { StepUpError } from '../../protocol/error.js';
import { recordSignature } from '../../protocol/signed-answers.js';
import type { ServerAdapter } from '../types.js';
import { buildStepPath, type Connection, newRequestId } from './connection.js';
import { readVerdict } from './transport.js';
import type { VerifierRefusal } from './types.js';

/** The errors that the verifier returns before it looks at the answer. */
const earlyRejections = ['unauthenticated', 'rate-limited', 'invalid-request', 'too-large'];
const maxSentKeys = 10_000;

/** All the sends of one tap. They share a request id, so that a wrong number is counted only once. */
interface AnswerRequest {
  readonly id: string;
  /** Whether this is the first tap to send its idempotency key. */
  readonly isFirst: boolean;
  /** What a send that has not left the device is waiting for. */
  waitingFor?: keyof typeof unsentRefusals | undefined;
  isAbandoned?: boolean;
}

const unsentRefusals = {
  signer: {
    ok: false,
    reason: 'unsupported',
    detail: 'signer-failed',
    message: "The signer gave no result within the engine's network timeout. Nothing was sent.",
  },
  headers: { ok: false, reason: 'adapter-error', detail: 'headers-failed' },
} as const;

/** Whether the notification has ended, which means that no send still in flight can be recorded. */
const hasEnded = ({ reason, detail }: VerifierRefusal) =>
  reason === 'already-answered' ||
  reason === 'expired' ||
  (reason === 'refused' && ['cancelled', 'reported', 'wrong-number'].includes(detail ?? ''));

export function createAnswerCalls({
  send,
  sendTapStep,
}: Connection): Pick<ServerAdapter, 'submit' | 'checkAnswer'> {
  /** The most recently sent idempotency keys. The engine repeats a key only while its answer is unconfirmed. */
  const sentKeys = new Set<string>();
  /** The latest request of each tap, keyed by the signal that the tap's sends share. */
  const requests = new WeakMap<AbortSignal, { readonly key: string; readonly request: AnswerRequest }>();

  function sendAnswer(call: Parameters<ServerAdapter['submit']>[0], request: AnswerRequest) {
    const { proof, idempotencyKey } = call;
    request.waitingFor = 'signer';
    return sendTapStep(call, 'answer', { proof, idempotencyKey, requestId: request.id }, undefined, {
      onSigned() {
        request.waitingFor = 'headers';
      },
      onSend() {
        if (request.isAbandoned) throw new Error('The tap has ended.');
        sentKeys.delete(idempotencyKey);
        sentKeys.add(idempotencyKey);
        if (sentKeys.size > maxSentKeys) sentKeys.delete(sentKeys.values().next().value as string);
      },
    }).finally(() => {
      request.waitingFor = undefined;
    });
  }

  return {
    async submit(call) {
      const { idempotencyKey: key, signal } = call;
      const wasSent = sentKeys.has(key);
      const latest = requests.get(signal);
      const isResend = latest?.key === key && !latest.request.isAbandoned;
      const request = isResend ? latest.request : { id: newRequestId(), isFirst: !wasSent };
      if (signal) requests.set(signal, { key, request });

      // The engine assumes that a send without a reply may have been recorded. If nothing has left the device yet, a
      // refusal tells it otherwise.
      if (!wasSent && request.waitingFor) {
        request.isAbandoned = true;
        return unsentRefusals[request.waitingFor];
      }
      const reply = await sendAnswer(call, request).catch((error) => {
        if (!isResend || sentKeys.has(key)) throw error;
      });
      if (!reply) return unsentRefusals.headers;

      const { error, retryAfterMs } = reply.body;
      // An early rejection proves that this send recorded nothing, but says nothing about an earlier send.
      if (!wasSent && earlyRejections.some((code) => code === error))
        return {
          ok: false,
          reason: 'refused',
          detail: error as string,
          ...(typeof retryAfterMs === 'number' && { retryAfterMs }),
        };
      const verdict = readVerdict<{ notification_uuid: string }>(reply, 'notification_uuid');
      if (verdict.ok) return recordSignature(call.notification, verdict);
      if (!wasSent || hasEnded(verdict)) return verdict;
      // A verdict covers every copy of its own request. It does not cover a request from an earlier tap or another
      // session.
      if (request.isFirst && verdict.detail !== 'unknown-notification' && verdict.detail !== 'signer-failed')
        return verdict;
      throw new StepUpError(
        'no-reply',
        `An earlier send is in doubt, and this one was refused: ${verdict.message}`,
      );
    },

    async checkAnswer({ notification, action, idempotencyKey, signal }) {
      const post = (step: string) =>
        send({
          method: 'POST',
          path: buildStepPath(notification.id, step),
          body: { action: action.action, idempotencyKey },
          signal,
        });
      const reply = await post('status');
      // An older verifier has no status route. At a level that needs a proof, an answer without one cannot be
      // recorded, so sending one is a safe way to ask the same question.
      const verdict =
        reply.status === 404 && action.authlevel !== 0 && action.authlevel !== 2
          ? readVerdict<{ notification_uuid: string; recorded?: boolean }>(
              await post('answer'),
              'notification_uuid',
            )
          : readVerdict<{ recorded: boolean }>(reply, 'recorded');
      if (verdict.ok) return verdict.recorded === false ? undefined : recordSignature(notification, verdict);
      return hasEnded(verdict) ? verdict : undefined;
    },
  };
}
