import type { Frame } from '../http/types.js';
import { CameraFault } from './faults.js';
import { isNoReply, readHttpStatus, withRetries, withTimeout } from './retries.js';
import type { CaptureSession } from './session.js';
import { jpegQuality } from './source.js';

/** An upload that takes longer marks the link as slow. It stays so until one is quick enough for full frames. */
const slowThresholdMs = 1500;
const fastThresholdMs = 400;
/** It saves a third to a half of the bytes. Frames keep their size in pixels, so that a face does not become too small. */
const lowJpegQuality = 0.5;
/** The verifier stops reading a body that trickles in, but no sooner than this. */
const slowBodyMs = 10_000;
/** A frame that has had no reply for this long is not worth another try. */
const maxSilenceMs = 15_000;

type Request<T> = (signal: AbortSignal) => Promise<T>;

/** The way to the verifier. It fits the timeouts and the frames' quality to the time that uploads take. */
export class Uploader {
  /** Of the last upload, the verifier's work included. */
  roundTripMs = 0;
  isSlow = false;

  get jpegQuality(): number {
    return this.isSlow ? lowJpegQuality : jpegQuality;
  }

  /** Sends a small request until it gets a verdict. */
  send<T>(session: CaptureSession, request: Request<T>): Promise<T> {
    return withRetries(session, (timeoutMs) => this.#sendOnce(session, timeoutMs, request));
  }

  /** Sends frames until one gets a verdict. Each try takes a new one, before its time starts. */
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
