import { describe } from './describe.js';
import { toRecord } from './objects.js';

/** Stable codes, listed with their causes in docs/outcomes.md. */
export type StepUpErrorCode =
  | 'unknown-notification'
  | 'unknown-action'
  | 'busy'
  | 'disposed'
  | 'invalid-options'
  | 'no-reply'
  | 'invalid-reply';

/** Misuse, or a call that got no usable reply. An attempt that merely ends badly is an `Outcome`. */
export class StepUpError extends Error {
  override readonly name = 'StepUpError';
  readonly code: StepUpErrorCode;
  /** Why a call got no usable reply, such as `unauthenticated`. From an adapter, it becomes the outcome's `detail`. */
  declare readonly detail?: string;

  constructor(
    code: StepUpErrorCode,
    message: string,
    options?: { cause?: unknown; detail?: string | undefined },
  ) {
    super(message, options);
    this.code = code;
    if (options?.detail) this.detail = options.detail;
  }
}

/** Throws for a bad option or argument, naming it, what was found and what would be right. */
export function throwInvalidOption(name: string, found: unknown, expected: string): never {
  throw new StepUpError('invalid-options', `${name}: found ${describe(found)}; expected ${expected}.`);
}

/** Compares the name, because `instanceof` fails in an app that holds both the ESM and the CommonJS build. */
export const isStepUpError = (error: unknown): error is StepUpError => toRecord(error).name === 'StepUpError';

export const readErrorDetail = (error: unknown): string | undefined =>
  isStepUpError(error) ? error.detail : undefined;
