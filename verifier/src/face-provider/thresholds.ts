/** docs/face.md says how these were chosen, and what they let through. */
export const thresholds = {
  /** The Euclidean distance between a descriptor and the template. */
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
  /** The scale is 0 to 255. */
  minBrightness: 40,
} as const;
