/** What one call may hold. The camera adapter stays far below each. */
export const limits = {
  frames: 32,
  frameBytes: 1024 * 1024,
  framePixels: 2048 * 2048,
} as const;
