import { createHash } from 'node:crypto';
import { second } from '../../runtime/option-fields.js';
import { Problem, Refusal } from '../../runtime/refusals.js';
import { poll } from '../../runtime/waiting.js';
import { invalidChallenge, type Tap } from '../../taps/tap.js';
import { sanitizeRefusal, toRefusal } from '../faces.js';
import type { BiometricRefusal, Frame, SeenPose } from '../provider.js';
import { requireFace, requireSelfieSettings, type SelfieDependencies } from '../selfie.js';
import { openTemplate } from '../templates.js';
import {
  buildSealName,
  type Capture,
  captureTicket,
  type Run,
  readCapture,
  refundAttempt,
  requireGuide,
  takeAttempt,
  toAttemptCount,
  toRefundedCount,
} from './capture.js';
import { readHint } from './framing.js';
import { applyPose, nextInstruction, startProgress } from './progress.js';
import { advanceClock, startClock, wasWatchedEnough } from './step-clock.js';

// The movements of a guided capture. Every reply says where it stands, so a lost one costs only time.

interface StepRequest {
  readonly nonce: string;
  /** The baseline as the device holds it, encrypted. */
  readonly baseline: Uint8Array;
  readonly sequence: number;
  readonly frame?: Frame | undefined;
}

const poses = ['straight', 'between', 'turn-left', 'turn-right'];

const hashParts = (...parts: (string | Uint8Array)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64');

const hasRunEnded = (run: Run) => run.refusal || !nextInstruction(run.walk);

function toReply(run: Run) {
  if (run.isLinkTooSlow) {
    const fields = { ...toRefundedCount(run.attempt), detail: 'slow-connection' };
    throw new Refusal('not-verified', 'Too few frames arrived in time to judge the movement.', fields);
  }
  if (run.refusal) throw toRefusal(run.refusal, toAttemptCount(run.attempt));
  const asked = nextInstruction(run.walk);
  if (!asked) return { done: true, digest: run.digest };
  return { done: false, ...asked, timeLeftMs: Math.max(0, run.deadline - Date.now()), hint: run.hint };
}

/**
 * A request marks the capture as busy before its frame is judged. Otherwise a left and a right turn could be sent at
 * once, and the one that fits might be recorded first.
 */
export async function advanceCapture(deps: SelfieDependencies, tap: Tap, request: StepRequest) {
  const { nonce, sequence, frame } = request;
  const settings = requireSelfieSettings(deps);
  const sealed = Buffer.from(request.baseline).toString('base64');
  const baseline = openTemplate(sealed, settings.templateKeys, tap.caller.id, buildSealName(settings, nonce));
  if (!baseline) throw invalidChallenge();
  const baselineHash = hashParts(request.baseline);
  const arrivedAt = Date.now();
  const replace = (old: Capture, next: Capture, expiresAt?: number) =>
    tap.store.tickets.replace(captureTicket, tap.binding, nonce, old, next, expiresAt);

  const result = await poll({ pauseMs: 50, maxTries: 40 }, async () => {
    const capture = await readCapture(tap, nonce);
    const { run, stepTimeoutMs, busyUntil = 0 } = capture;
    if (run && run.baselineHash !== baselineHash) throw invalidChallenge();
    if (busyUntil > Date.now()) return undefined;
    // A copy, or a frame that a later one overtook, shows a pose of the past.
    if (run && (hasRunEnded(run) || sequence <= capture.sequence)) return toReply(run);
    const busy = { ...capture, sequence, busyUntil: Date.now() + deps.hooks.timeoutMs + 5 * second };
    if (!(await replace(capture, busy))) return undefined;

    const settle = (next: Run | undefined) => {
      const expiresAt = next && Math.max(next.deadline, Date.now()) + deps.proofs.lifetimeMs;
      return replace(busy, { stepTimeoutMs, sequence, run: next }, expiresAt);
    };
    const work: Promise<Run> = run
      ? judgeFrame(deps, tap, run, { baseline, frame, arrivedAt, stepTimeoutMs })
      : startRun(deps, tap, baselineHash, stepTimeoutMs);
    const next = await work.catch(async (error) => {
      // The person is not charged for the time that the server lost.
      const isOutage = error instanceof Problem;
      await settle(run && isOutage ? { ...run, ...startClock(Date.now(), stepTimeoutMs) } : run);
      throw error;
    });
    if (!(await settle(next))) throw invalidChallenge();
    // Only the one request that ended the capture gets this far.
    if (next.isLinkTooSlow) await refundAttempt(deps.faces, tap, next.attempt);
    return toReply(next);
  });
  if (result) return result;
  throw new Problem('rate-limited', 'An earlier frame of this capture is still being judged.', second);
}

async function startRun(deps: SelfieDependencies, tap: Tap, baselineHash: string, stepTimeoutMs: number) {
  await requireFace(deps, tap);
  const attempt = await takeAttempt(deps.faces, tap);
  const walk = startProgress(requireSelfieSettings(deps).movements);
  return { attempt, walk, ...startClock(Date.now(), stepTimeoutMs), baselineHash, digest: baselineHash };
}

interface ArrivedFrame {
  readonly baseline: Uint8Array;
  readonly frame: Frame | undefined;
  readonly arrivedAt: number;
  readonly stepTimeoutMs: number;
}

async function judgeFrame(
  deps: SelfieDependencies,
  tap: Tap,
  before: Run,
  input: ArrivedFrame,
): Promise<Run> {
  const { baseline, frame, arrivedAt, stepTimeoutMs } = input;
  const run = { ...before, ...advanceClock(before, arrivedAt, stepTimeoutMs) };
  if (arrivedAt > run.deadline) return endAsLate(before, stepTimeoutMs);
  if (!frame) return before;
  const guide = requireGuide(deps);
  if (!run.attempt.lockedUntil) await deps.faces.attempts.assertUnlocked(tap);
  const { template } = await requireFace(deps, tap);
  const result = await deps.hooks.call('provider.guide.watch', (signal) =>
    guide.watch({ template, baseline, frame, signal }),
  );

  const hint = readHint(result);
  if (hint) return { ...run, hint };
  const walk = isPose(result) ? applyPose(run.walk, result) : sanitizeRefusal(result);
  if ('ok' in walk) return { ...run, refusal: sanitizeRefusal(walk) };
  const hasTurned = walk.seen > run.walk.seen;
  const isNew = hasTurned || nextInstruction(walk)?.instruction !== nextInstruction(run.walk)?.instruction;
  return {
    ...run,
    walk,
    hint: undefined,
    ...(isNew && startClock(Date.now(), stepTimeoutMs)),
    digest: hasTurned ? hashParts(run.digest, frame) : run.digest,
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
