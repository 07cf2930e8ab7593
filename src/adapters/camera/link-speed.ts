import { jpegQuality } from './source.js';

/** An upload that takes longer marks the connection as slow, until a later one takes at most `fastThresholdMs`. */
const slowThresholdMs = 1500;
const fastThresholdMs = 400;
/**
 * This saves a third to a half of the bytes. Frames keep their size in pixels, so that a face does not become too
 * small.
 */
const lowJpegQuality = 0.5;

/** What an adapter has measured of its connection. It outlasts a capture, so that the next one starts adapted. */
export class LinkSpeed {
  /** How long the last upload took, including the verifier's work. */
  roundTripMs = 0;
  isSlow = false;

  get jpegQuality(): number {
    return this.isSlow ? lowJpegQuality : jpegQuality;
  }

  record(roundTripMs: number): void {
    this.roundTripMs = roundTripMs;
    this.isSlow = roundTripMs > (this.isSlow ? fastThresholdMs : slowThresholdMs);
  }
}
