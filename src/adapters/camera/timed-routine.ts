import type { Frame, Movement } from '../http/types.js';
import type { CaptureContext } from './source.js';
import type { Instruction } from './types.js';

/** One instruction of a timed capture. */
interface Pose {
  readonly instruction: Instruction;
  /** How many movements have been asked for, this one included. */
  readonly step: number;
  /** The wait before each frame, in units of `stepMs`. A pose that takes no frames just waits. */
  readonly waits: readonly number[];
  readonly takesFrames: boolean;
}

const lookStraight = (step: number, waits: number[], takesFrames = true): Pose => ({
  instruction: 'look-straight',
  step,
  waits,
  takesFrames,
});

/**
 * If no hints have framed the face, the first wait lets the person get into view and the camera adjust its exposure.
 */
export const buildEnrolmentRoutine = (isFramed: boolean): readonly Pose[] => [
  lookStraight(0, [isFramed ? 0 : 0.8, 0.15, 0.15]),
];

/**
 * Takes the baseline, then each movement. A movement's frames start once the person has had time to read and turn,
 * and are spread out to catch both a quick and a slow turn. No frames are taken while the person turns back.
 */
export const buildChallengeRoutine = (movements: readonly Movement[]): readonly Pose[] => [
  lookStraight(0, [0.9]),
  ...movements.flatMap((instruction, index) => [
    ...(index > 0 ? [lookStraight(index, [0.5], false)] : []),
    { instruction, step: index + 1, waits: [0.4, 0.3, 0.3], takesFrames: true },
  ]),
];

/** Returns the length of a routine, in units of `stepMs`. */
export const sumWaits = (routine: readonly Pose[]): number =>
  routine.flatMap(({ waits }) => waits).reduce((sum, wait) => sum + wait, 0);

/** Shows each pose for its fixed time, and returns the frames grouped by pose. */
export async function runRoutine(
  context: CaptureContext,
  routine: readonly Pose[],
  quality: number,
): Promise<Frame[][]> {
  const steps = routine.at(-1)?.step ?? 0;
  const groups: Frame[][] = [];
  for (const { instruction, step, waits, takesFrames } of routine) {
    context.show({ instruction, step, steps });
    const frames: Frame[] = [];
    for (const wait of waits) {
      await context.session.sleep(wait * context.stepMs);
      if (takesFrames) frames.push(await context.takeFrame(quality));
    }
    if (takesFrames) groups.push(frames);
  }
  return groups;
}
