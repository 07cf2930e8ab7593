import type { BiometricRefusal, Movement, SeenPose } from '../provider.js';
import { randomMovements } from '../selfie.js';

// The rules of a guided challenge, with no clock and no storage.

/** A person gets as many tries at one turn as a timed capture has frames for it. */
const maxDoubts = 3;
/** With fewer movements, excluding two sequences would raise the odds of the others by too much. */
const minLengthToExclude = 6;

/** How far a person has come. */
export interface CaptureProgress {
  readonly movements: readonly Movement[];
  /** How many of them were seen. */
  readonly seen: number;
  /** The last turn, until the head leaves it. */
  readonly held?: Movement | undefined;
  readonly doubts: number;
}

/** Draws the movements. They never alternate throughout, since a shaking head would fit that. */
export function startProgress(length: number): CaptureProgress {
  for (;;) {
    const movements = randomMovements(length);
    const repeats = movements.some((movement, index) => movement === movements[index - 1]);
    if (repeats || length < minLengthToExclude) return { movements, seen: 0, doubts: 0 };
  }
}

/** Returns nothing once all were seen. Only between two turns the same way must the head stop in the middle. */
export function nextInstruction({ movements, seen, held }: CaptureProgress) {
  const next = movements[seen];
  if (!next) return undefined;
  return next === held
    ? ({ instruction: 'look-straight', step: seen } as const)
    : { instruction: next, step: seen + 1 };
}

/** The first new turn decides, whichever way it goes. So however many frames come, a recording has one guess a step. */
export function applyPose(
  progress: CaptureProgress,
  { pose, doubt }: SeenPose,
): CaptureProgress | BiometricRefusal {
  if (pose === 'straight') return { ...progress, held: undefined };
  if (pose === 'between' || pose === progress.held) return progress;
  if (pose !== progress.movements[progress.seen])
    return { ok: false, reason: 'liveness-failed', detail: 'wrong-movement' };
  if (doubt === undefined) return { ...progress, seen: progress.seen + 1, held: pose, doubts: 0 };
  const doubts = progress.doubts + 1;
  return doubts < maxDoubts
    ? { ...progress, doubts }
    : { ok: false, reason: 'liveness-failed', detail: doubt };
}
