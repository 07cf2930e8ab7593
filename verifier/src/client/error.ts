import { escapeControls } from '../engine.js';

/**
 * - `invalid-argument`: nothing was sent.
 * - `refused`: the verifier said no, and `errorCode` says why.
 * - `unavailable`: no try got a definite reply. A request may have been stored all the same.
 * - `unexpected-reply`: something other than a verifier replied, or it redirected.
 * - `unsupported`: the verifier is too old for a number or an idempotency key.
 */
export type EnterpriseErrorCode =
  'invalid-argument' | 'refused' | 'unavailable' | 'unexpected-reply' | 'unsupported';

type Details = Partial<Pick<EnterpriseError, 'status' | 'errorCode' | 'errors' | 'retryAfterMs' | 'cause'>>;

/** Why a call of the enterprise client failed. It never holds a header. */
export class EnterpriseError extends Error {
  override readonly name = 'EnterpriseError';
  /** The stable code to switch on. */
  readonly code: EnterpriseErrorCode;
  /** The HTTP status, where there was a reply. */
  declare readonly status?: number;
  /** REL-ID's `error_code`, such as 3560 for an unknown user. */
  declare readonly errorCode?: number;
  /** The faults in a refused body. */
  declare readonly errors?: readonly {
    readonly code: string;
    readonly path: readonly (string | number)[];
    readonly message: string;
  }[];
  /** The wait that the server asked for. */
  declare readonly retryAfterMs?: number;
  /** From `request`: the key under which it is safe to ask again. */
  declare idempotencyKey?: string;

  constructor(code: EnterpriseErrorCode, message: string, { cause, ...details }: Details = {}) {
    // The message can quote the server, and is often printed.
    super(escapeControls(message), cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, details);
  }
}

export const invalidArgument = (name: string, expected: string, cause?: unknown) =>
  new EnterpriseError('invalid-argument', `${name}: expected ${expected}.`, { cause });
