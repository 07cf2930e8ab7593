import * as z from 'zod';
import { markUsed } from '../credentials/table.js';
import { devicePost } from '../http/device-routes.js';
import { type Route, type RouteCall, reply } from '../http/route.js';
import type { EventDependencies } from '../requests/events.js';
import { announceAnswer, assertPending, findForUser, writeAnswer } from '../requests/lifecycle.js';
import { isLevel3Signature } from '../requests/status-record.js';
import type { Answer, StoredNotification } from '../requests/stored-notification.js';
import { isSigned } from '../requests/wire.js';
import { Refusal } from '../runtime/refusals.js';
import { hashToKey, type Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import type { Evidence, Signature } from './evidence.js';
import { judgeRequest } from './judge-request.js';
import { runOnce } from './once.js';
import { type Proof, proofTickets } from './proofs.js';
import { buildTapStatement } from './signature.js';
import {
  actionField,
  buildTap,
  type Tap,
  type TapDependencies,
  tapFields,
  type UncheckedTap,
} from './tap.js';

const idempotencyKey = z.string().min(1).max(200).describe('Repeat it when no reply came.');
const statusBody = z.object({ action: actionField, idempotencyKey });
const proofField = z
  .unknown()
  .optional()
  .describe("From the level's own route. At level 2, whatever the host's verifyCustom hook expects.");
const answerBody = z.object({ action: actionField, proof: proofField, idempotencyKey }).extend(tapFields);

type Submission = z.output<typeof answerBody>;

interface VerifiedProof extends Proof {
  /** The hash of the proof's ticket, which must still be there when the answer is recorded. */
  readonly hash?: Key;
}

const invalidProof = (message = 'The proof is missing, expired, voided or for something else.') =>
  new Refusal('not-verified', message, { detail: 'invalid-proof' });

/** The level comes from the stored request. Only that level's route issues a proof bound to this action. */
async function findProof({ store, action, binding }: UncheckedTap, proof: unknown) {
  if (action.authlevel === 0 || action.authlevel === 2 || typeof proof !== 'string') return undefined;
  const issued = await store.tickets.read(proofTickets, binding, proof);
  if (issued) return { ...issued, hash: hashToKey(proof) };
  // A slower copy of this request may have read the proof just before it expired. Deleting it stops that copy too.
  await store.tickets.take(proofTickets, binding, proof, 0);
  return undefined;
}

/** Judges levels 0 and 2, which have no step before the answer. */
async function judgeWithoutTicket(
  { hooks, verifyCustom }: TapDependencies,
  tap: Tap,
  { proof, requestId }: Submission,
): Promise<VerifiedProof> {
  const { caller, store, notification, action, binding } = tap;
  if (action.authlevel === 0 || (action.authlevel === 2 && !verifyCustom)) return { proofType: 'none' };
  if (action.authlevel !== 2 || !verifyCustom) throw invalidProof();
  const { id: userId, request } = caller;
  // A signature covers the proof as JSON spells it, where 1e999 is null and -0 is 0.
  const signedProof: unknown =
    tap.signature && proof !== undefined ? JSON.parse(JSON.stringify(proof)) : proof;
  const call = {
    userId,
    request,
    notificationId: notification.id,
    action: { ...action },
    proof: signedProof,
  };
  // The proof may be a one-time code, which a copy of the request would find spent.
  const until = tap.signature && notification.expires_at;
  const once = { binding, route: 'answer', requestId, until, retriesProblems: true };
  await runOnce(hooks, store, once, async () => {
    const verdict = await hooks.call('verifyCustom', (signal) => verifyCustom({ ...call, signal }));
    if (verdict !== true) throw invalidProof("The host's own check refused the proof.");
    return {};
  });
  return { proofType: 'custom' };
}

function buildEvidence(tap: Tap, { proofType, signature }: VerifiedProof): Evidence {
  const withStatement = (signed: Signature | undefined) =>
    signed && { ...signed, statement: buildTapStatement(tap, signed.nonce) };
  return {
    answer: withStatement((isLevel3Signature(proofType) && signature) || tap.signature),
    frames: withStatement(signature?.framesDigest ? signature : undefined),
  };
}

/** Refuses where another request ended the notification, or voided the proof or the key, first. */
async function recordAnswer(
  { log, events }: EventDependencies,
  tap: Tap,
  { idempotencyKey }: Submission,
  proof: VerifiedProof,
): Promise<Answer> {
  const { caller, store, notification, signature } = tap;
  const { action, authlevel } = tap.action;
  const { proofType, credentialId = signature?.credentialId, hash } = proof;
  const answer = { action, authlevel, proofType, credentialId, idempotencyKey, isSigned: signature && true };
  const evidence = JSON.stringify(buildEvidence(tap, proof));
  const write = (target: Store) => writeAnswer(target, notification.id, answer, evidence, hash);
  // The signer's row stays locked, so that its revocation falls wholly before the answer or after it.
  const isRecorded = await (signature
    ? store.transaction(
        async (transaction) => (await markUsed(transaction, signature.credentialId)) && write(transaction),
      )
    : write(store));
  if (!isRecorded) throw invalidProof();
  const about = { notificationId: notification.id, userId: caller.id };
  log({ level: 'info', event: 'answered', ...about, authlevel, proofType });
  await announceAnswer(events, tap, notification);
  return answer;
}

const findSameAnswer = ({ answer }: StoredNotification, { action, idempotencyKey }: Submission) =>
  answer?.idempotencyKey === idempotencyKey && answer.action === action ? answer : undefined;

/** Records an answer once. A repeat of the winning request gets the same reply, whatever has expired since. */
async function submitAnswer(deps: TapDependencies, call: RouteCall, submission: Submission, json: object) {
  const toReply = (answer: Answer) => ({ notification_uuid: call.id, is_ds_verified: isSigned(answer) });
  const before = await findForUser(call, call.id);
  const earlier = findSameAnswer(before, submission);
  if (earlier) return toReply(earlier);

  const unchecked = buildTap(call, before, submission.action);
  const issued = await findProof(unchecked, submission.proof);
  const isSelfSigned = isLevel3Signature(issued?.proofType);
  const request = { step: 'answer', fields: submission, json, isSelfSigned, isIdempotent: true };
  try {
    return await judgeRequest(deps, unchecked, request, async (tap) => {
      const proof = issued ?? (await judgeWithoutTicket(deps, tap, submission));
      return toReply(await recordAnswer(deps, tap, submission, proof));
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A refusal promises that nothing was recorded, and a copy of this request may have won meanwhile.
    const after = await findForUser(call, call.id);
    const concurrent = findSameAnswer(after, submission);
    if (concurrent) return toReply(concurrent);
    assertPending(after);
    throw error;
  }
}

async function readAnswerStatus(call: RouteCall, submission: Submission) {
  const notification = await findForUser(call, call.id);
  const answer = findSameAnswer(notification, submission);
  if (!answer) assertPending(notification);
  return { recorded: answer !== undefined, is_ds_verified: isSigned(answer) };
}

export const createAnswerRoutes = (deps: TapDependencies): Route[] => [
  devicePost('/device/notifications/:id/answer', {
    operationId: 'submitAnswer',
    summary: 'Record the answer',
    input: answerBody,
    reply: reply('Recorded, now or by an earlier request with this key and action.', {
      notification_uuid: z.string(),
      is_ds_verified: z.boolean(),
    }),
    handle: (call, body, json) => submitAnswer(deps, call, body, json),
  }),
  devicePost('/device/notifications/:id/status', {
    operationId: 'getAnswerStatus',
    summary: 'Whether an answer whose reply was lost was recorded',
    input: statusBody,
    reply: reply('Recorded under this key and action, or still pending. Any other end is a refusal.', {
      recorded: z.boolean(),
      is_ds_verified: z.boolean(),
    }),
    handle: readAnswerStatus,
  }),
];
