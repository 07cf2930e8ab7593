import type { Framing, Progress } from '../http/selfie.js';
import type { Frame, Verdict } from '../http/types.js';
import { CameraFault } from './faults.js';
import type { CaptureContext } from './source.js';

/** The time between two frames. Hints stay within the verifier's rate limit, and movements are sampled faster. */
const hintIntervalMs = 500;
const frameIntervalMs = 100;
/** Every turn is measured from the last good frame, so the person must have stopped moving by then. */
const goodFramesInARow = 3;
const minFramingMs = 30_000;
/** On a slower connection the verifier would get too few frames, even with its longest time limit for a movement. */
const maxRoundTripMs = 6000;
/** The part of `stepMs` that a person needs to read an instruction and turn. */
const reactionShare = 0.4;
/** A smaller change of the deadline is only network jitter, and is not shown. */
const deadlineJitterMs = 1000;

const sleepUntil = ({ session }: CaptureContext, until: number, maxMs: number) =>
  session.sleep(Math.min(maxMs, Math.max(0, until - Date.now())));

/**
 * Shows the verifier's hints until the face is well in view, or the verifier turns out to give none. No attempt is
 * counted here. If movements follow, it also waits for a baseline, and refuses a connection that is too slow for
 * them.
 */
export async function frameFace(
  context: CaptureContext,
  steps: number,
  requestHint: (frame: Frame, signal: AbortSignal) => Promise<Verdict<Framing>>,
): Promise<Verdict<Framing>> {
  const giveUpAt = Date.now() + Math.max(minFramingMs, 10 * context.stepMs);
  for (let goodFrames = 0; ; ) {
    const nextAt = Date.now() + hintIntervalMs;
    const framing = await context.uploader.sendFrame(context, requestHint);
    if (!framing.ok || !framing.guided) return framing;
    const { hint, baseline } = framing;
    context.show({ instruction: 'look-straight', step: 0, steps, ...(hint && { hint }) });
    goodFrames = hint ? 0 : goodFrames + 1;
    const isOverdue = Date.now() >= giveUpAt;
    if (hint && isOverdue) {
      const message = 'The face did not come into view in time. No attempt was counted.';
      return { ok: false, reason: 'not-verified', detail: hint, message };
    }
    if (goodFrames >= goodFramesInARow) {
      if (steps === 0) return framing;
      // The reply to a request that the network delivered twice has no baseline.
      if (context.uploader.roundTripMs > maxRoundTripMs || (!baseline && isOverdue))
        throw new CameraFault('slow-connection');
      if (baseline) return framing;
    }
    await sleepUntil(context, nextAt, hintIntervalMs);
  }
}

/** Shows each instruction as the verifier reveals it, and sends frames until it has seen them all or refuses. */
export async function followMovements(
  context: CaptureContext,
  steps: number,
  send: (frame: Frame | undefined, signal: AbortSignal) => Promise<Verdict<Progress>>,
): Promise<Verdict<{ readonly digest: string }>> {
  let progress = await context.uploader.send(context.session, (signal) => send(undefined, signal));
  let shown = { phase: '', deadline: 0 };
  let nextAt = Date.now() + frameIntervalMs;
  while (progress.ok && !progress.done) {
    const { instruction, step, hint, timeLeftMs } = progress;
    const phase = `${step} ${instruction}`;
    const deadline = Date.now() + timeLeftMs;
    const isNew = phase !== shown.phase;
    if (isNew || deadline > shown.deadline + deadlineJitterMs) shown = { phase, deadline };
    context.show({ instruction, step, steps, deadline: shown.deadline, ...(hint && { hint }) });
    // A slow connection carries few frames, so the first one waits until the person has had time to react.
    if (isNew && context.uploader.isSlow) await context.session.sleep(reactionShare * context.stepMs);
    await sleepUntil(context, nextAt, frameIntervalMs);
    nextAt = Date.now() + frameIntervalMs;
    progress = await context.uploader.sendFrame(context, send);
  }
  return progress;
}
