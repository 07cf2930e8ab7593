import { escapeControls } from '../engine.js';

/** Why `createVerifier` would not start, or `eraseUser` or `runHousekeeping` could not finish. */
export type VerifierErrorCode = 'invalid-options' | 'database-unavailable' | 'database-too-new';

/** A verifier that cannot start, erase or do its housekeeping. It reports other troubles to `log`, and never throws at a request. */
export class VerifierError extends Error {
  override readonly name = 'VerifierError';
  /** The stable code to switch on. */
  readonly code: VerifierErrorCode;

  constructor(code: VerifierErrorCode, message: string, options?: { cause?: unknown }) {
    // It can quote an option, a path or the database, and is often printed.
    super(escapeControls(message), options);
    this.code = code;
  }
}
