/** Why `createVerifier` would not start. */
export type VerifierErrorCode = 'invalid-options' | 'database-unavailable' | 'database-too-new';

/** A verifier that cannot start. One that runs reports its troubles to `log`, and never throws at a request. */
export class VerifierError extends Error {
  override readonly name = 'VerifierError';
  readonly code: VerifierErrorCode;

  constructor(code: VerifierErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
