/** docs/face.md says how these were chosen, and what they let through. */
export const thresholds = {
  /**
   * The Euclidean distance between a descriptor and the template. It is the midpoint between the tuning set's
   * farthest genuine pair (0.40, of 268) and its nearest impostor pair (0.66, of 1,918), rounded down to 0.05.
   */
  maxDistance: 0.5,
  /** The change of yaw from the baseline that counts as a turn. */
  minTurnDegrees: 10,
  /** How far the nose must move relative to the face in a turn, in hundredths of a patch's width. */
  minParallax: 1.5,
  maxFacingDegrees: 20,
  /** A guided capture's baseline must face the camera more exactly, because a hint can ask for that. */
  maxBaselineDegrees: 15,
  /** Between two turns the same way, the head must return this close to the baseline. */
  maxStraightDegrees: 6,
  /** A frame is too dark when under a twentieth of it is brighter than this, on a scale of 0 to 255. */
  minBrightness: 40,
} as const;
