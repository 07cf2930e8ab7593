import { StepUpError } from '../../protocol/error.js';
import { noteSignature } from '../../protocol/signed-answers.js';
import type { ServerAdapter } from '../types.js';
import { type Connection, newRequestId, pathOf } from './connection.js';
import { verdictOf } from './transport.js';
import type { VerifierRefusal } from './types.js';

/** The verifier gives these before it looks at the answer. */
const turnedAway = ['unauthenticated', 'rate-limited', 'invalid-request', 'too-large'];
const rememberedKeys = 10_000;

interface SentRequest {
  readonly signal: AbortSignal;
  readonly requestId: string;
  /** Whether no earlier tap sent its key. */
  readonly isFirst: boolean;
}

/** Whether the notification has ended, so that no send that is still on its way can be recorded. */
const hasEnded = ({ reason, detail }: VerifierRefusal) =>
  reason === 'already-answered' ||
  reason === 'expired' ||
  (reason === 'refused' && ['cancelled', 'reported', 'wrong-number'].includes(detail ?? ''));

export function createAnswerCalls({
  send,
  sendTap,
}: Connection): Pick<ServerAdapter, 'submit' | 'checkAnswer'> {
  /** The keys sent last, each with its last request. The engine repeats a key only while its answer is in doubt. */
  const sent = new Map<string, SentRequest>();

  return {
    async submit(call) {
      const { proof, idempotencyKey, signal } = call;
      const earlier = sent.get(idempotencyKey);
      // The sends of one tap share its signal. They are one request, so a wrong number in it counts once.
      const isSameTap = earlier !== undefined && earlier.signal === signal;
      const request = isSameTap ? earlier : { signal, requestId: newRequestId(), isFirst: !earlier };
      sent.delete(idempotencyKey);
      sent.set(idempotencyKey, request);
      if (sent.size > rememberedKeys) sent.delete(sent.keys().next().value as string);

      const reply = await sendTap(call, 'answer', { proof, idempotencyKey, requestId: request.requestId });
      const { error, retryAfterMs } = reply.body;
      // Being turned away shows that this send recorded nothing, but says nothing of an earlier one.
      if (!earlier && turnedAway.some((code) => code === error))
        return {
          ok: false,
          reason: 'refused',
          detail: error as string,
          ...(typeof retryAfterMs === 'number' && { retryAfterMs }),
        };
      const verdict = verdictOf<{ notification_uuid: string }>(reply, 'notification_uuid');
      if (verdict.ok) return noteSignature(call.notification, verdict);
      if (!earlier || hasEnded(verdict)) return verdict;
      // A verdict holds for every copy of its request, but not for an earlier tap's, nor for another session's.
      if (request.isFirst && verdict.detail !== 'unknown-notification' && verdict.detail !== 'signer-failed')
        return verdict;
      throw new StepUpError(
        'no-reply',
        `An earlier send is in doubt, and this one was refused: ${verdict.message}`,
      );
    },

    async checkAnswer({ notification, action, idempotencyKey, signal }) {
      const ask = (step: string) =>
        send({
          method: 'POST',
          path: pathOf(notification.id, step),
          body: { action: action.action, idempotencyKey },
          signal,
        });
      const reply = await ask('status');
      // An older verifier lacks the route. An answer with no proof tells the same, where it cannot be recorded.
      const verdict =
        reply.status === 404 && action.authlevel !== 0 && action.authlevel !== 2
          ? verdictOf<{ notification_uuid: string; recorded?: boolean }>(
              await ask('answer'),
              'notification_uuid',
            )
          : verdictOf<{ recorded: boolean }>(reply, 'recorded');
      if (verdict.ok) return verdict.recorded === false ? undefined : noteSignature(notification, verdict);
      return hasEnded(verdict) ? verdict : undefined;
    },
  };
}
