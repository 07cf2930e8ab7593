import { proveWith } from '../../enrolment/credentials.js';
import { invalidChallenge, type Tap } from '../../proofs/tap.js';
import type { Context } from '../../runtime/context.js';
import { faceFor } from '../selfie.js';
import { passAttempt, refundAttempt } from './attempt.js';
import { captureTicket } from './capture.js';
import { instructionOf } from './walk.js';

// Either ending uses the capture up.

const takeRun = async ({ store }: Context, tap: Tap, nonce: string) =>
  (await store.tickets.take(captureTicket, tap.binding, nonce, Date.now()))?.run;

/** The device sends the digest back so that its signature, which the evidence keeps, covers the frames. */
export async function finishCapture(
  context: Context,
  tap: Tap,
  { nonce, digest }: { readonly nonce: string; readonly digest: Uint8Array },
): Promise<{ proof: string }> {
  const run = await takeRun(context, tap, nonce);
  const isPassed = run && !run.refusal && !instructionOf(run.walk);
  if (!isPassed || !Buffer.from(run.digest, 'base64').equals(digest)) throw invalidChallenge();
  const { credential } = await faceFor(context, tap);
  return {
    proof: await passAttempt(context, tap.user, run.attempt, (store) =>
      proveWith(context, store, tap, credential),
    ),
  };
}

/** A frame that is being judged meanwhile finds its capture gone, so its verdict reaches nobody. */
export async function abandonCapture(context: Context, tap: Tap, { nonce }: { readonly nonce: string }) {
  const run = await takeRun(context, tap, nonce);
  if (run && !run.refusal) await refundAttempt(context, tap.user, run.attempt);
  return {};
}
