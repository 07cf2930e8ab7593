import { sql } from 'kysely';
import * as z from 'zod';
import { describeUse, markUsed } from '../credentials/table.js';
import { devicePost } from '../http/device-routes.js';
import { type Route, type RouteCall, reply } from '../http/route.js';
import type { EventDependencies } from '../requests/events.js';
import {
  announceAnswer,
  assertPending,
  findForUser,
  prepareFindWith,
  writeAnswer,
} from '../requests/lifecycle.js';
import { isLevel3Signature } from '../requests/status-record.js';
import type { Answer, StoredNotification } from '../requests/stored-notification.js';
import { isSigned } from '../requests/wire.js';
import { Refusal } from '../runtime/refusals.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { identifyTicket, selectTicketData, type TicketLookup } from '../storage/tickets.js';
import type { Evidence, Proof, Signature } from './evidence.js';
import { judgeRequest } from './judge-request.js';
import { findPassedSteps, type PassedStep, takeStepProofs } from './method-proofs.js';
import { runOnce } from './once.js';
import { proofTickets } from './proof-tickets.js';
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
  .describe(
    "From the level's own route. For a method, the proof of its one step, or an object of its steps' proofs. Otherwise at level 2, whatever the host's verifyCustom hook expects.",
  );
const answerBody = z.object({ action: actionField, proof: proofField, idempotencyKey }).extend(tapFields);

type Submission = z.output<typeof answerBody>;

interface VerifiedProof extends Proof {
  /** The hash of the proof's ticket, which must still be there when the answer is recorded. */
  readonly hash?: Key;
  /** The steps of a method, whose tickets are used up with the answer. */
  readonly steps?: readonly PassedStep[];
}

const invalidProof = (message = 'The proof is missing, expired, voided or for something else.') =>
  new Refusal('not-verified', message, { detail: 'invalid-proof' });

const findSigningStep = ({ steps }: VerifiedProof) =>
  steps?.find(({ proofType }) => isLevel3Signature(proofType));

/** Whether an enrolled key has signed the server's own nonce for this answer, at level 3 or in a `device` step. */
const isSelfSignedProof = (proof: VerifiedProof) =>
  isLevel3Signature(proof.proofType) || Boolean(findSigningStep(proof));

async function findMethodProof(
  deps: TapDependencies,
  tap: UncheckedTap,
  proof: unknown,
): Promise<VerifiedProof | undefined> {
  const steps = await findPassedSteps(deps, tap, proof);
  return (
    steps && {
      proofType: 'custom',
      credentialId: steps.find((step) => step.credentialId)?.credentialId,
      steps,
    }
  );
}

const findWithTicketData = prepareFindWith<TicketLookup>(
  (database, lookup) => sql`${selectTicketData(database, lookup)}`,
);

/** One query reads the notification, and the ticket that the submission's proof names for this user and action. */
async function findWithTicket(call: RouteCall, { action, proof }: Submission) {
  if (typeof proof !== 'string') return { notification: await findForUser(call, call.id) };
  const binding = { user: call.caller.key, notificationId: call.id, action };
  const lookup = { ...identifyTicket(proofTickets, binding, proof), now: Date.now() };
  const { extra, ...notification } = await findWithTicketData(call, call.id, lookup);
  const ticket: VerifiedProof | undefined =
    extra === null ? undefined : { ...JSON.parse(extra), hash: lookup.hash };
  return { notification, ticket };
}

/** The level comes from the stored request. Only that level's route issues a proof bound to this action. */
async function admitProof({ store, action, binding }: UncheckedTap, proof: unknown, ticket?: VerifiedProof) {
  if (action.authlevel === 0 || action.authlevel === 2 || typeof proof !== 'string') return undefined;
  // A slower copy of this request may have read the proof just before it expired. Deleting it stops that copy too.
  if (!ticket) await store.tickets.take(proofTickets, binding, proof, 0);
  return ticket;
}

/** Judges levels 0 and 2, which have no step before the answer. */
async function judgeWithoutTicket(
  { hooks, verifyCustom }: TapDependencies,
  tap: Tap,
  { proof, requestId }: Submission,
): Promise<VerifiedProof> {
  const { caller, store, notification, action, binding } = tap;
  if (action.method)
    throw invalidProof('The proofs are missing, expired or voided, or do not cover the method.');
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

function buildEvidence(tap: Tap, proof: VerifiedProof): Evidence {
  const withStatement = (signed: Signature | undefined) =>
    signed && { ...signed, statement: buildTapStatement(tap, signed.nonce) };
  const listSignatures = ({ proofType, signature }: Proof) => ({
    device: withStatement(isLevel3Signature(proofType) ? signature : undefined),
    frames: withStatement(signature?.framesDigest ? signature : undefined),
  });
  const { device, frames } = listSignatures(proof);
  // The signer's signature comes before a step's, because the person may still cancel after a step.
  const answer = device ?? withStatement(tap.signature ?? findSigningStep(proof)?.signature);
  const steps = proof.steps?.map((passed) => {
    const { step, proofType, passedAt } = passed;
    return { step, proofType, passedAt, ...listSignatures(passed) };
  });
  return { answer, frames, steps };
}

/** Refuses where another request ended the notification, or voided the proof or the key, first. */
async function recordAnswer(
  { log, events }: EventDependencies,
  tap: Tap,
  { idempotencyKey }: Submission,
  proof: VerifiedProof,
): Promise<Answer> {
  const { caller, store, notification, signature } = tap;
  const { action, authlevel, method } = tap.action;
  const { proofType, credentialId = signature?.credentialId, hash, steps } = proof;
  const answer: Answer = {
    action,
    authlevel,
    proofType,
    credentialId,
    idempotencyKey,
    isSigned: (signature ?? findSigningStep(proof)) && true,
    method,
    steps: steps?.map(({ step, proofType }) => ({ step, proofType })),
  };
  const evidence = JSON.stringify(buildEvidence(tap, proof));
  async function write(target: Store): Promise<void> {
    const isRecorded =
      // The signer's row stays locked, so that its revocation falls wholly before the answer or after it.
      (!signature || (await markUsed(target, describeUse(signature.credentialId)))) &&
      (!steps || (await takeStepProofs(target, tap, steps))) &&
      (await writeAnswer(target, notification.id, answer, evidence, hash));
    if (!isRecorded) throw invalidProof();
  }
  await (signature || steps ? store.transaction(write) : write(store));
  const about = { notificationId: notification.id, userId: caller.id };
  log({ level: 'info', event: 'answered', ...about, authlevel, proofType, ...(method && { method }) });
  await announceAnswer(events, tap, notification);
  return answer;
}

const findSameAnswer = ({ answer }: StoredNotification, { action, idempotencyKey }: Submission) =>
  answer?.idempotencyKey === idempotencyKey && answer.action === action ? answer : undefined;

/** Records an answer once. A repeat of the winning request gets the same reply, whatever has expired since. */
async function submitAnswer(deps: TapDependencies, call: RouteCall, submission: Submission, json: object) {
  const toReply = (answer: Answer) => ({ notification_uuid: call.id, is_ds_verified: isSigned(answer) });
  const { notification: before, ticket } = await findWithTicket(call, submission);
  const earlier = findSameAnswer(before, submission);
  if (earlier) return toReply(earlier);

  const unchecked = buildTap(call, before, submission.action);
  const issued = await (unchecked.action.method
    ? findMethodProof(deps, unchecked, submission.proof)
    : admitProof(unchecked, submission.proof, ticket));
  const isSelfSigned = issued && isSelfSignedProof(issued);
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
