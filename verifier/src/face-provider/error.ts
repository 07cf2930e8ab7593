/** Stable codes, listed with their causes in docs/face.md. */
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
  readonly code: FaceErrorCode;

  constructor(code: FaceErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
