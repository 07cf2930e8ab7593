/**
 * What stands in the statement's place for a nonce when a `signer` signs a request. The device picks `requestId`,
 * and the verifier judges each id once. No nonce of the verifier's has a colon, so neither kind can pose as the other.
 */
export const requestNonceOf = (step: string, requestId: string, framesDigest?: string): string =>
  [step, requestId, ...(framesDigest ? [framesDigest] : [])].join(':');

/** SHA-256, in hex, of each frame's SHA-256 in order. Each side brings the `sha256` that its platform has. */
export function digestOfFrames(
  frames: readonly Uint8Array[],
  sha256: (bytes: Uint8Array) => Uint8Array,
): string {
  const hashes = new Uint8Array(32 * frames.length);
  for (const [index, frame] of frames.entries()) hashes.set(sha256(frame), 32 * index);
  return Array.from(sha256(hashes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
