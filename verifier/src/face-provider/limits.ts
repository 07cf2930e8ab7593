/** The limits of one call to the provider. The camera adapter stays far below each. */
export const limits = {
  maxFrames: 32,
  maxFrameBytes: 1024 * 1024,
  maxFramePixels: 2048 * 2048,
} as const;
