/** One wait of a timed routine. It does not name the movement, so a chart may hold it. */
export interface Pose {
  /** How many movements have been asked for, this one included. */
  readonly step: number;
  /** In units of `stepMs`. */
  readonly wait: number;
  /** Whether a frame follows the wait. None does while the person turns back. */
  readonly takesFrame: boolean;
}

const hold = (step: number, waits: readonly number[], takesFrame = true): Pose[] =>
  waits.map((wait) => ({ step, wait, takesFrame }));

/**
 * If no hints have framed the face, the first wait lets the person get into view and the camera adjust its exposure.
 */
export const buildEnrolmentPoses = (isFramed: boolean): readonly Pose[] =>
  hold(0, [isFramed ? 0 : 0.8, 0.15, 0.15]);

/**
 * Takes the baseline, then each movement. A movement's frames start once the person has had time to read and turn,
 * and are spread out to catch both a quick and a slow turn.
 */
export const buildChallengePoses = (steps: number): readonly Pose[] => [
  ...hold(0, [0.9]),
  ...Array.from({ length: steps }, (_, index) => [
    ...(index > 0 ? hold(index, [0.5], false) : []),
    ...hold(index + 1, [0.4, 0.3, 0.3]),
  ]).flat(),
];
