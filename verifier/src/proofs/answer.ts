import type { Answer, StoredNotification } from '../requests/notifications-table.js';
import { isSigned } from '../requests/wire.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import type { Key } from '../storage/key.js';
import { assertPending, findOwn, type Tap, tapOn } from './tap.js';
import type { ProofType } from './types.js';

export interface Submission {
  readonly action: string;
  readonly proof?: unknown;
  readonly idempotencyKey: string;
}

interface Grounds {
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly hash?: Key;
}

const invalidProof = () =>
  new Refusal('not-verified', 'The proof is missing, expired, voided or for something else.', {
    detail: 'invalid-proof',
  });

/** The level comes from the stored request. Only that level's route issues a proof bound to this action. */
async function groundsFor(context: Context, tap: Tap, proof: unknown): Promise<Grounds> {
  const { user, notification, action, binding } = tap;
  const { verifyCustom } = context.settings;
  if (action.authlevel === 0) return { proofType: 'none' };
  if (action.authlevel === 2) {
    if (!verifyCustom) return { proofType: 'none' };
    const call = {
      userId: user.id,
      request: user.request,
      notificationId: notification.id,
      action: { ...action },
      proof,
    };
    const verdict = await callHook(context, 'verifyCustom', (signal) => verifyCustom({ ...call, signal }));
    if (verdict === true) return { proofType: 'custom' };
    throw new Refusal('not-verified', "The host's own check refused the proof.", { detail: 'invalid-proof' });
  }
  const issued =
    typeof proof === 'string' && (await context.store.tickets.findProof(binding, proof, Date.now()));
  if (!issued) throw invalidProof();
  return issued;
}

/** Resolves nothing where another request ended the notification, or voided the proof, first. */
async function record(
  context: Context,
  tap: Tap,
  { proof, idempotencyKey }: Submission,
): Promise<Answer | undefined> {
  const { user, notification, action } = tap;
  const { proofType, credentialId, hash } = await groundsFor(context, tap, proof);
  const answer = {
    action: action.action,
    authlevel: action.authlevel,
    proofType,
    credentialId,
    idempotencyKey,
  };
  if (!(await context.store.notifications.answer(notification.id, answer, hash, Date.now())))
    return undefined;
  const { id: notificationId, callback_status } = notification;
  context.log({
    level: 'info',
    event: 'answered',
    notificationId,
    userId: user.id,
    authlevel: action.authlevel,
    proofType,
  });
  if (callback_status !== null) context.sendCallbacks();
  return answer;
}

const recordedEarlier = ({ answer }: StoredNotification, { action, idempotencyKey }: Submission) =>
  answer?.idempotencyKey === idempotencyKey && answer.action === action ? answer : undefined;

/** Records an answer once. A repeat of the winning request gets the same reply, whatever has expired since. */
export async function submitAnswer(context: Context, user: Caller, id: string, submission: Submission) {
  const replyTo = (answer: Answer) => ({ notification_uuid: id, is_ds_verified: isSigned(answer) });
  const before = await findOwn(context, user, id);
  const earlier = recordedEarlier(before, submission);
  if (earlier) return replyTo(earlier);

  let refusal: Refusal | undefined;
  const answer = await record(context, tapOn(user, before, submission.action), submission).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    refusal = error;
  });
  if (answer) return replyTo(answer);

  // A refusal promises that nothing was recorded, and a copy of this request may have won meanwhile.
  const after = await findOwn(context, user, id);
  const twin = recordedEarlier(after, submission);
  if (twin) return replyTo(twin);
  assertPending(after);
  throw refusal ?? invalidProof();
}
