import { describe } from './describe.js';
import { toRecord } from './objects.js';

/**
 * The stable codes of a `StepUpError`.
 *
 * - `unknown-notification`: the engine has never listed a valid request with this id, or has forgotten it.
 * - `unknown-action`: no button of the request has exactly this `action`.
 * - `busy`: another attempt is in progress.
 * - `disposed`: the engine was disposed of.
 * - `invalid-options`: an option or an argument is wrong, and the message names it. `onError` also receives this code
 *   when a tap fails as `unsupported` because of how the app or the server is configured.
 * - `no-reply`: the adapter threw or timed out. `cause` holds what it threw.
 * - `invalid-reply`: an adapter resolved the wrong shape. `getNotifications` rejects with it. For other calls,
 *   `onError` receives it.
 */
export type StepUpErrorCode =
  | 'unknown-notification'
  | 'unknown-action'
  | 'busy'
  | 'disposed'
  | 'invalid-options'
  | 'no-reply'
  | 'invalid-reply';

/** Thrown for misuse, or for a call that got no usable reply. An attempt that fails resolves an `Outcome` instead. */
export class StepUpError extends Error {
  override readonly name = 'StepUpError';
  /** The stable code to switch on. */
  readonly code: StepUpErrorCode;
  /**
   * Why a call got no usable reply, such as `unauthenticated`. If an adapter throws it, the outcome has the same
   * `detail`.
   */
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

/** Throws `invalid-options` with the name of the option or argument, the value found and what was expected. */
export function throwInvalidOption(name: string, found: unknown, expected: string): never {
  throw new StepUpError('invalid-options', `${name}: found ${describe(found)}; expected ${expected}.`);
}

/** Compares the name, because `instanceof` fails in an app that holds both the ESM and the CommonJS build. */
export const isStepUpError = (error: unknown): error is StepUpError => toRecord(error).name === 'StepUpError';

export const readErrorDetail = (error: unknown): string | undefined =>
  isStepUpError(error) ? error.detail : undefined;
