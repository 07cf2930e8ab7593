import type { Frame } from '../http/types.js';
import { CameraFault } from './faults.js';
import { isNoReply, readHttpStatus, withRetries, withTimeout } from './retries.js';
import type { CaptureSession } from './session.js';
import { jpegQuality } from './source.js';

/** An upload that takes longer marks the connection as slow, until a later one takes at most `fastThresholdMs`. */
const slowThresholdMs = 1500;
const fastThresholdMs = 400;
/**
 * This saves a third to a half of the bytes. Frames keep their size in pixels, so that a face does not become too
 * small.
 */
const lowJpegQuality = 0.5;
/** The verifier stops reading a body that arrives too slowly, but never sooner than this. */
const slowBodyMs = 10_000;
/** A frame that has had no reply for this long is not retried. */
const maxSilenceMs = 15_000;

type Request<T> = (signal: AbortSignal) => Promise<T>;

/** Sends a capture's requests to the verifier, and adapts timeouts and JPEG quality to the measured upload time. */
export class Uploader {
  /** How long the last upload took, including the verifier's work. */
  roundTripMs = 0;
  isSlow = false;

  get jpegQuality(): number {
    return this.isSlow ? lowJpegQuality : jpegQuality;
  }

  /** Sends a small request, and retries until it gets a verdict. */
  send<T>(session: CaptureSession, request: Request<T>): Promise<T> {
    return withRetries(session, (timeoutMs) => this.#sendOnce(session, timeoutMs, request));
  }

  /** Sends a frame, and retries until it gets a verdict. Each try takes a new frame before its timeout starts. */
  sendFrame<T>(
    { session, takeFrame }: { readonly session: CaptureSession; takeFrame(quality: number): Promise<Frame> },
    request: (frame: Frame, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return withRetries(session, async (timeoutMs) => {
      const frame = await takeFrame(this.jpegQuality);
      const sentAt = Date.now();
      try {
        return await this.upload(() =>
          this.#sendOnce(session, timeoutMs, (signal) => request(frame, signal)),
        );
      } catch (error) {
        const isTooSlow = isNoReply(error) && Date.now() - sentAt >= maxSilenceMs;
        throw isTooSlow ? new CameraFault('slow-connection') : error;
      }
    });
  }

  /** Times a request that carries frames. */
  async upload<T>(request: () => Promise<T>): Promise<T> {
    const startedAt = Date.now();
    try {
      const reply = await request();
      this.#record(Date.now() - startedAt);
      return reply;
    } catch (error) {
      const tookMs = Date.now() - startedAt;
      // A quick failure says nothing about speed.
      this.#record(Math.max(tookMs, this.roundTripMs));
      const status = readHttpStatus(error);
      const wasCutOff = status === 408 || (status === 400 && tookMs >= slowBodyMs);
      throw wasCutOff ? new CameraFault('slow-connection') : error;
    }
  }

  #sendOnce<T>(session: CaptureSession, minTimeoutMs: number, request: Request<T>): Promise<T> {
    const timeoutMs = Math.max(minTimeoutMs, Math.min(2 * this.roundTripMs, maxSilenceMs));
    return withTimeout(session, timeoutMs, request);
  }

  #record(roundTripMs: number): void {
    this.roundTripMs = roundTripMs;
    this.isSlow = roundTripMs > (this.isSlow ? fastThresholdMs : slowThresholdMs);
  }
}
