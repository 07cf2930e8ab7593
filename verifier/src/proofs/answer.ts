import { announceEnd } from '../requests/end-request.js';
import type { Answer, StoredNotification } from '../requests/notifications-table.js';
import { isSigned } from '../requests/wire.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import { hashOf, type Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { judgeRequest } from './judge-request.js';
import { once } from './once.js';
import { statementFor } from './signature.js';
import { assertPending, findOwn, proofs, type Tap, type TapFields, tapOn, type UncheckedTap } from './tap.js';
import type { Evidence, ProofType, Signature } from './types.js';
import { isLevel3Signature } from './types.js';

export interface Submission extends TapFields {
  readonly proof?: unknown;
  readonly idempotencyKey: string;
}

interface Grounds {
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly signature?: Signature | undefined;
  /** Of the proof's ticket, which must still be there when the answer is recorded. */
  readonly hash?: Key;
}

const invalidProof = () =>
  new Refusal('not-verified', 'The proof is missing, expired, voided or for something else.', {
    detail: 'invalid-proof',
  });

/** The level comes from the stored request. Only that level's route issues a proof bound to this action. */
async function findProof(
  { store }: Context,
  { action, binding }: UncheckedTap,
  proof: unknown,
): Promise<Grounds | undefined> {
  if (action.authlevel === 0 || action.authlevel === 2 || typeof proof !== 'string') return undefined;
  const issued = await store.tickets.read(proofs, binding, proof, Date.now());
  return issued && { ...issued, hash: hashOf(proof) };
}

/** Levels 0 and 2, which have no step before the answer. */
async function judgeWithoutTicket(
  context: Context,
  tap: Tap,
  { proof, requestId }: Submission,
): Promise<Grounds> {
  const { user, notification, action, binding } = tap;
  const { verifyCustom } = context.settings;
  if (action.authlevel === 0 || (action.authlevel === 2 && !verifyCustom)) return { proofType: 'none' };
  if (action.authlevel !== 2 || !verifyCustom) throw invalidProof();
  const call = {
    userId: user.id,
    request: user.request,
    notificationId: notification.id,
    action: { ...action },
    proof,
  };
  // The proof may be a one-time code, which a copy of the request would find spent.
  const until = tap.signature && notification.expires_at;
  await once(context, { binding, route: 'answer', requestId, until, retriesProblems: true }, async () => {
    if ((await callHook(context, 'verifyCustom', (signal) => verifyCustom({ ...call, signal }))) === true)
      return {};
    throw new Refusal('not-verified', "The host's own check refused the proof.", { detail: 'invalid-proof' });
  });
  return { proofType: 'custom' };
}

function evidenceOf(tap: Tap, { proofType, signature }: Grounds): Evidence {
  const keep = (kept: Signature | undefined) => kept && { ...kept, statement: statementFor(tap, kept.nonce) };
  return {
    answer: keep((isLevel3Signature(proofType) && signature) || tap.signature),
    frames: keep(signature?.framesDigest ? signature : undefined),
  };
}

/** Refuses where another request ended the notification, or voided the proof or the key, first. */
async function record(context: Context, tap: Tap, submission: Submission, grounds: Grounds): Promise<Answer> {
  const { user, notification, action, signature } = tap;
  const { proofType, credentialId = signature?.credentialId, hash } = grounds;
  const answer: Answer = {
    action: action.action,
    authlevel: action.authlevel,
    proofType,
    credentialId,
    idempotencyKey: submission.idempotencyKey,
    ...(signature && { isSigned: true }),
  };
  const evidence = JSON.stringify(evidenceOf(tap, grounds));
  const write = (store: Store) =>
    store.notifications.answer(notification.id, answer, hash, Date.now(), evidence);
  // The signer's row stays held, so that its revocation falls wholly before the answer or after it.
  const hasWon = await (signature
    ? context.store.transaction(
        async (store) =>
          (await store.credentials.markUsed(signature.credentialId, 0, Date.now())) && write(store),
      )
    : write(context.store));
  if (!hasWon) throw invalidProof();
  context.log({
    level: 'info',
    event: 'answered',
    notificationId: notification.id,
    userId: user.id,
    authlevel: action.authlevel,
    proofType,
  });
  await announceEnd(context, user, notification);
  return answer;
}

const recordedEarlier = ({ answer }: StoredNotification, { action, idempotencyKey }: Submission) =>
  answer?.idempotencyKey === idempotencyKey && answer.action === action ? answer : undefined;

/** Records an answer once. A repeat of the winning request gets the same reply, whatever has expired since. */
export async function submitAnswer(
  context: Context,
  user: Caller,
  submission: Submission,
  id: string,
  json: object,
) {
  const replyTo = (answer: Answer) => ({ notification_uuid: id, is_ds_verified: isSigned(answer) });
  const before = await findOwn(context, user, id);
  const earlier = recordedEarlier(before, submission);
  if (earlier) return replyTo(earlier);

  const unchecked = tapOn(user, before, submission.action);
  const issued = await findProof(context, unchecked, submission.proof);
  const isSelfSigned = isLevel3Signature(issued?.proofType);
  const request = { step: 'answer', fields: submission, json, isSelfSigned, isIdempotent: true };
  try {
    return await judgeRequest(context, unchecked, request, async (tap) => {
      const grounds = issued ?? (await judgeWithoutTicket(context, tap, submission));
      return replyTo(await record(context, tap, submission, grounds));
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A refusal promises that nothing was recorded, and a copy of this request may have won meanwhile.
    const after = await findOwn(context, user, id);
    const twin = recordedEarlier(after, submission);
    if (twin) return replyTo(twin);
    assertPending(after);
    throw error;
  }
}

/** Tells a device whether an answer whose reply it never got was recorded. It changes nothing. */
export async function readAnswerStatus(context: Context, user: Caller, submission: Submission, id: string) {
  const notification = await findOwn(context, user, id);
  const answer = recordedEarlier(notification, submission);
  if (!answer) assertPending(notification);
  return { recorded: answer !== undefined, is_ds_verified: isSigned(answer) };
}
