import { randomMovements } from '../challenge.js';
import type { BiometricRefusal, Movement, SeenPose } from '../provider.js';

// The rules of a guided challenge, with no clock and no storage.

/** As many tries at one turn as a timed capture has frames for it. */
const mostDoubts = 3;
/** With fewer, leaving two sequences out would raise the odds of the others by too much. */
const leastToLeaveOut = 6;

/** How far a person has come. */
export interface Walk {
  readonly movements: readonly Movement[];
  /** How many of them were seen. */
  readonly seen: number;
  /** The last turn, until the head leaves it. */
  readonly held?: Movement | undefined;
  readonly doubts: number;
}

/** Never left and right in turn throughout, which a shaking head would fit. */
export function newWalk(length: number): Walk {
  for (;;) {
    const movements = randomMovements(length);
    const repeats = movements.some((movement, index) => movement === movements[index - 1]);
    if (repeats || length < leastToLeaveOut) return { movements, seen: 0, doubts: 0 };
  }
}

/** Nothing once all were seen. Only between two turns the same way must the head stop in the middle. */
export function instructionOf({ movements, seen, held }: Walk) {
  const next = movements[seen];
  if (!next) return undefined;
  return next === held
    ? ({ instruction: 'look-straight', step: seen } as const)
    : { instruction: next, step: seen + 1 };
}

/** The first new turn decides, whichever way it goes. So however many frames come, a recording has one guess a step. */
export function walkOn(walk: Walk, { pose, doubt }: SeenPose): Walk | BiometricRefusal {
  if (pose === 'straight') return { ...walk, held: undefined };
  if (pose === 'between' || pose === walk.held) return walk;
  if (pose !== walk.movements[walk.seen])
    return { ok: false, reason: 'liveness-failed', detail: 'wrong-movement' };
  if (doubt === undefined) return { ...walk, seen: walk.seen + 1, held: pose, doubts: 0 };
  const doubts = walk.doubts + 1;
  return doubts < mostDoubts ? { ...walk, doubts } : { ok: false, reason: 'liveness-failed', detail: doubt };
}
