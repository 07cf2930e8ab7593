/** docs/face.md says how these were chosen, and what they let through. */
export const thresholds = {
  /** The farthest that a descriptor may lie from the template. */
  distance: 0.5,
  /** The least change of yaw from the baseline that is a turn, in degrees. */
  turn: 10,
  /** The least that the nose must move against the face in a turn, in hundredths of the face's patch. */
  parallax: 1.5,
  /** The most yaw that still faces the camera, in degrees. */
  facing: 20,
  /** The same for a guided capture's baseline, where a hint can ask for better. */
  framed: 15,
  /** How near to the baseline a head must come back between two turns the same way, in degrees. */
  straight: 6,
  /** Of 255: below this a picture is too dark, and below twice this, darkness is why no face was found. */
  light: 40,
} as const;
