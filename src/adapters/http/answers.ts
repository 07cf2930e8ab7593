import { StepUpError } from '../../protocol/error.js';
import { recordSignature } from '../../protocol/signed-answers.js';
import type { ServerAdapter } from '../types.js';
import { buildStepPath, type Connection, newRequestId } from './connection.js';
import { readVerdict } from './transport.js';
import type { VerifierRefusal } from './types.js';

/** The verifier gives these before it looks at the answer. */
const earlyRejections = ['unauthenticated', 'rate-limited', 'invalid-request', 'too-large'];
const maxSentKeys = 10_000;

/** The sends of one tap. They are one request, so a wrong number in it counts once. */
interface AnswerRequest {
  readonly id: string;
  /** Whether no earlier tap sent its idempotency key. */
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

/** Whether the notification has ended, so that no send that is still on its way can be recorded. */
const hasEnded = ({ reason, detail }: VerifierRefusal) =>
  reason === 'already-answered' ||
  reason === 'expired' ||
  (reason === 'refused' && ['cancelled', 'reported', 'wrong-number'].includes(detail ?? ''));

export function createAnswerCalls({
  send,
  sendTapStep: sendTap,
}: Connection): Pick<ServerAdapter, 'submit' | 'checkAnswer'> {
  /** The idempotency keys that left the device last. The engine repeats one only while its answer is in doubt. */
  const sentKeys = new Set<string>();
  /** The latest request of each tap, whose sends share its signal. */
  const requests = new WeakMap<AbortSignal, { readonly key: string; readonly request: AnswerRequest }>();

  function sendAnswer(call: Parameters<ServerAdapter['submit']>[0], request: AnswerRequest) {
    const { proof, idempotencyKey } = call;
    request.waitingFor = 'signer';
    return sendTap(call, 'answer', { proof, idempotencyKey, requestId: request.id }, undefined, {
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

      // The engine takes a send without a reply for one that may be recorded, so say when none has left.
      if (!wasSent && request.waitingFor) {
        request.isAbandoned = true;
        return unsentRefusals[request.waitingFor];
      }
      const reply = await sendAnswer(call, request).catch((error) => {
        if (!isResend || sentKeys.has(key)) throw error;
      });
      if (!reply) return unsentRefusals.headers;

      const { error, retryAfterMs } = reply.body;
      // Being turned away shows that this send recorded nothing, but says nothing of an earlier one.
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
      // A verdict holds for every copy of its request, but not for an earlier tap's, nor for another session's.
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
      // An older verifier lacks the route. An answer with no proof tells the same, where it cannot be recorded.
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
