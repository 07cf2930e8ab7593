import { createStepUp } from '../engine/create-step-up.js';
import type { StepUpOptions } from '../engine/options.js';
import type { TapOptions } from '../engine/types.js';
import type { AttemptResult } from '../protocol/outcome.js';

type Done = void | Promise<void>;

/** Operates your SDK or UI as a person would. Each scenario gets its own driver. */
export interface Driver {
  /**
   * Lists the notifications and taps one button. It must not wait for the outcome. `options` has the number to
   * type, in a run that was given one. If the request has already expired, it may throw because the button is gone.
   * The kit sets up any earlier answer itself, so a driver taps only once.
   */
  tap(notificationId: string, action: string, options?: TapOptions): Done;
  /** Types the password into the open prompt, and submits it. */
  enterPassword(password: string): Done;
  /** Gives or declines consent to the selfie. */
  confirmSelfie(confirm: boolean): Done;
  /** Also called while the answer is being sent, when it must change nothing. */
  cancel(): Done;
  /** Disposes of the engine. Called by scenarios that test disposal, and again after each scenario. */
  dispose(): Done;
  /** The outcome that your SDK or UI reports now, or nothing while it reports none. */
  outcome(): ReportedOutcome | undefined | Promise<ReportedOutcome | undefined>;
}

/** The fields of an outcome that a scenario compares. */
export interface ReportedOutcome {
  readonly status: string;
  readonly reason?: string | undefined;
}

/** Builds your SDK or UI around `options`, all of which must reach `createStepUp`. */
export type CreateDriver = (options: StepUpOptions) => Driver | Promise<Driver>;

/**
 * Creates a driver for the engine itself. Use it as a model for your own.
 *
 * @example
 * ```ts
 * import { createEngineDriver, runScenarios } from 'stepup-engine/testing';
 *
 * const { passed } = await runScenarios(createEngineDriver);
 * ```
 */
export function createEngineDriver(options: StepUpOptions): Driver {
  const stepUp = createStepUp(options);
  let outcome: AttemptResult | undefined;
  stepUp.on('onUpdateNotification', (result) => {
    outcome = result;
  });
  return {
    async tap(notificationId, action, tapOptions) {
      await stepUp.getNotifications();
      void stepUp.updateNotification(notificationId, action, tapOptions);
    },
    enterPassword: (password) => void stepUp.setPassword(password),
    confirmSelfie: (confirm) => void stepUp.setIDVSelfieProcessStartConfirmation(confirm),
    cancel: () => void stepUp.cancel(),
    dispose: () => stepUp.dispose(),
    outcome: () => outcome,
  };
}
