/**
 * Why the provider could not judge:
 *
 * - `missing-package`: the message has the command that installs it.
 * - `invalid-model`: a model file is missing or unreadable, or has another SHA-256.
 * - `worker-crashed`, `timeout`: the worker died, or hung and was killed. The next check gets a new one.
 * - `busy`: the queue is full.
 * - `invalid-template`, `invalid-options`, `closed`: the provider was misused.
 */
export type FaceErrorCode =
  | 'invalid-options'
  | 'missing-package'
  | 'invalid-model'
  | 'invalid-template'
  | 'busy'
  | 'timeout'
  | 'worker-crashed'
  | 'closed';

/** The provider could not judge. A selfie that was judged and refused is a value, not an error. */
export class FaceError extends Error {
  override readonly name = 'FaceError';
  /** The stable code to switch on. */
  readonly code: FaceErrorCode;

  constructor(code: FaceErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
