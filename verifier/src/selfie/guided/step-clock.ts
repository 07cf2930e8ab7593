import { second } from '../../runtime/option-fields.js';

// The time for one instruction. A slow link, camera or provider shows as long gaps between frames, and the person
// is not charged for those.

/** Any app may ask for this much, so an app that delays its frames gains no time that it could not have had. */
export const maxAskedStepMs = 20 * second;
/** A gap is charged up to this part of the step's time, so the person's time lasts for at least so many frames. */
const minFrames = 4;

/** A capture that an older instance began has only the deadline. */
export interface StepClock {
  readonly deadline: number;
  /** When the last frame arrived, or else the instruction was given. */
  readonly lastFrameAt?: number | undefined;
  /** The time that the person has been charged. */
  readonly watchedMs?: number | undefined;
  /** How far the deadline has been put off. */
  readonly excusedMs?: number | undefined;
}

export function startClock(now: number, stepTimeoutMs: number): StepClock {
  return { deadline: now + stepTimeoutMs, lastFrameAt: now, watchedMs: 0, excusedMs: 0 };
}

/** Advances the clock to the arrival of a frame. The frame is late if it arrived after the new deadline. */
export function advanceClock(clock: StepClock, arrivedAt: number, stepTimeoutMs: number): StepClock {
  const { deadline, lastFrameAt = deadline - stepTimeoutMs, watchedMs = 0, excusedMs = 0 } = clock;
  const gapMs = Math.max(0, arrivedAt - lastFrameAt);
  const chargedMs = Math.min(gapMs, stepTimeoutMs / minFrames);
  const graceLeftMs = Math.max(0, maxAskedStepMs - stepTimeoutMs - excusedMs);
  const extraMs = Math.floor(Math.min(gapMs - chargedMs, graceLeftMs));
  return {
    deadline: deadline + extraMs,
    lastFrameAt: lastFrameAt + gapMs,
    watchedMs: watchedMs + chargedMs,
    excusedMs: excusedMs + extraMs,
  };
}

/** Whether the verifier saw enough of the person, before the late frame, to say that they did not move. */
export function wasWatchedEnough({ watchedMs = 0 }: StepClock, stepTimeoutMs: number): boolean {
  return watchedMs >= Math.min(stepTimeoutMs, maxAskedStepMs) * (1 - 1 / minFrames);
}
