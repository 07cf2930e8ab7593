import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { invalidChallenge, type Tap } from '../../proofs/tap.js';
import type { Context } from '../../runtime/context.js';
import { callHook } from '../../runtime/hooks.js';
import { second } from '../../runtime/option-fields.js';
import { Problem, Refusal } from '../../runtime/refusals.js';
import type { BiometricRefusal, Frame, SeenPose } from '../provider.js';
import { faceFor, refusalFrom, selfieSettingsOf, trimmed } from '../selfie.js';
import { openTemplate } from '../templates.js';
import { assertNotLockedSince, countAfterRefund, countOf, refundAttempt, takeAttempt } from './attempt.js';
import { type Capture, captureTicket, guideOf, type Run, readCapture, sealNameOf } from './capture.js';
import { hintIn } from './framing.js';
import { advanceClock, startClock, wasWatchedEnough } from './step-clock.js';
import { instructionOf, newWalk, walkOn } from './walk.js';

// The movements of a guided capture. Every reply says where it stands, so a lost one costs only time.

interface StepRequest {
  readonly nonce: string;
  /** Sealed. */
  readonly baseline: Uint8Array;
  readonly sequence: number;
  readonly frame?: Frame | undefined;
}

const turnPolls = { most: 40, everyMs: 50 };
const poses = ['straight', 'between', 'turn-left', 'turn-right'];

const hashOf = (...parts: (string | Uint8Array)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64');

const hasEnded = (run: Run | undefined) => run !== undefined && (run.refusal || !instructionOf(run.walk));

function replyFor(run: Run | undefined) {
  if (!run) throw invalidChallenge();
  if (run.isLinkTooSlow) {
    const fields = { ...countAfterRefund(run.attempt), detail: 'slow-connection' };
    throw new Refusal('not-verified', 'Too few frames arrived in time to judge the movement.', fields);
  }
  if (run.refusal) throw refusalFrom(run.refusal, countOf(run.attempt));
  const asked = instructionOf(run.walk);
  if (!asked) return { done: true, digest: run.digest };
  return { done: false, ...asked, timeLeftMs: Math.max(0, run.deadline - Date.now()), hint: run.hint };
}

/**
 * A request takes its turn before its frame is judged. Otherwise a left and a right turn could be sent at once, and
 * the one that fits might be recorded first.
 */
export async function stepCapture(context: Context, tap: Tap, request: StepRequest) {
  const { nonce, sequence } = request;
  const { store, settings } = context;
  const sealed = Buffer.from(request.baseline).toString('base64');
  const { templateKeys } = selfieSettingsOf(settings);
  const baseline = openTemplate(sealed, templateKeys, tap.user.id, sealNameOf(context, nonce));
  if (!baseline) throw invalidChallenge();
  const baselineHash = hashOf(request.baseline);
  const arrivedAt = Date.now();
  const replace = (old: Capture, next: Capture, expiresAt?: number) =>
    store.tickets.replace(captureTicket, tap.binding, nonce, old, next, expiresAt);

  for (let poll = 0; poll < turnPolls.most; poll++) {
    const capture = await readCapture(context, tap, nonce);
    const { run, stepTimeoutMs, busyUntil = 0 } = capture;
    if (run && run.baselineHash !== baselineHash) throw invalidChallenge();
    if (busyUntil > Date.now()) {
      await sleep(turnPolls.everyMs);
      continue;
    }
    // A copy, or a frame that a later one overtook, shows a pose of the past.
    if (hasEnded(run) || (run && sequence <= capture.sequence)) return replyFor(run);
    const busy = { ...capture, sequence, busyUntil: Date.now() + settings.limits.hookTimeoutMs + 5 * second };
    if (!(await replace(capture, busy))) continue;

    const settle = (next: Run | undefined) =>
      replace(
        busy,
        { stepTimeoutMs, sequence, run: next },
        next && Math.max(next.deadline, Date.now()) + settings.limits.proofLifetimeMs,
      );
    const work = run
      ? judge(context, tap, run, { baseline, frame: request.frame, arrivedAt, stepTimeoutMs })
      : reveal(context, tap, baselineHash, stepTimeoutMs);
    const next = await work.catch(async (error) => {
      // The time that the server lost is not the person's.
      const isOutage = error instanceof Problem;
      await settle(run && isOutage ? { ...run, ...startClock(Date.now(), stepTimeoutMs) } : run);
      throw error;
    });
    if (!(await settle(next))) throw invalidChallenge();
    // Only the one request that ended the capture gets this far.
    if (next.isLinkTooSlow) await refundAttempt(context, tap.user, next.attempt);
    return replyFor(next);
  }
  throw new Problem('rate-limited', 'An earlier frame of this capture is still being judged.', second);
}

async function reveal(context: Context, tap: Tap, baselineHash: string, stepTimeoutMs: number): Promise<Run> {
  await faceFor(context, tap);
  const attempt = await takeAttempt(context, tap.user);
  const walk = newWalk(selfieSettingsOf(context.settings).movements);
  return { attempt, walk, ...startClock(Date.now(), stepTimeoutMs), baselineHash, digest: baselineHash };
}

interface Shot {
  readonly baseline: Uint8Array;
  readonly frame: Frame | undefined;
  readonly arrivedAt: number;
  readonly stepTimeoutMs: number;
}

async function judge(context: Context, tap: Tap, before: Run, shot: Shot): Promise<Run> {
  const { baseline, frame, arrivedAt, stepTimeoutMs } = shot;
  const run = { ...before, ...advanceClock(before, arrivedAt, stepTimeoutMs) };
  if (arrivedAt > run.deadline) return endAsLate(before, stepTimeoutMs);
  if (!frame) return before;
  const guide = guideOf(context);
  await assertNotLockedSince(context, tap.user, run.attempt);
  const { template } = await faceFor(context, tap);
  const result = await callHook(context, 'provider.guide.watch', (signal) =>
    guide.watch({ template, baseline, frame, signal }),
  );

  const hint = hintIn(result);
  if (hint) return { ...run, hint };
  const walk = isPose(result) ? walkOn(run.walk, result) : trimmed(result);
  if ('ok' in walk) return { ...run, refusal: trimmed(walk) };
  const hasTurned = walk.seen > run.walk.seen;
  const isNew = hasTurned || instructionOf(walk)?.instruction !== instructionOf(run.walk)?.instruction;
  return {
    ...run,
    walk,
    hint: undefined,
    ...(isNew && startClock(Date.now(), stepTimeoutMs)),
    digest: hasTurned ? hashOf(run.digest, frame) : run.digest,
  };
}

const isPose = (result: SeenPose | BiometricRefusal): result is SeenPose =>
  result?.ok === true && poses.includes(result.pose);

/** The late frame is not judged, so giving the attempt back gives no guess away. */
function endAsLate(run: Run, stepTimeoutMs: number): Run {
  const isLinkTooSlow = !wasWatchedEnough(run, stepTimeoutMs);
  const detail = isLinkTooSlow ? 'slow-connection' : run.hint;
  const refusal: BiometricRefusal = detail
    ? { ok: false, reason: 'unusable', detail }
    : { ok: false, reason: 'liveness-failed', detail: 'no-movement' };
  return { ...run, refusal, isLinkTooSlow };
}
