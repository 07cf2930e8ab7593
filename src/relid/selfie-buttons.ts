import type { Camera } from '../adapters/types.js';
import type { StepUp } from '../engine/types.js';
import type { CallError } from './bridge.js';
import { alreadySentCode, notAskedCode } from './codes.js';
import type { Relay } from './relay-attempts.js';
import type { TapHandler } from './tap-handler.js';
import type { RdnaClientOptions } from './types.js';

const notAsked = /* @__PURE__ */ notAskedCode('getIDVSelfieProcessStartConfirmation');

/** The two buttons of REL-ID's selfie screen. They stay enabled during the selfie, and after it has ended. */
export function createSelfieButtons(
  stepUp: StepUp,
  relay: Relay,
  taps: TapHandler,
  { words }: RdnaClientOptions,
) {
  /** A press after the attempt has ended starts nothing. The outcome is emitted again, so that the screen can close. */
  function repeatOutcome(errorIfSent: CallError): CallError {
    const outcome = relay.getSelfieOutcome();
    if (!outcome) return notAsked;
    if (outcome.status === 'submitted' || outcome.status === 'unconfirmed') return errorIfSent;
    relay.emitOutcome(outcome);
    return undefined;
  }

  return {
    capture(camera: Camera): CallError {
      // A second press joins the selfie that the first one started.
      const isAccepted =
        stepUp.setIDVSelfieProcessStartConfirmation(true, { camera }) || relay.isSelfieRunning();
      return isAccepted ? undefined : repeatOutcome(notAsked);
    },

    close(): CallError {
      const isSelfieTap = relay.isSelfieRunning() || taps.getWaitingTap()?.authlevel === 4;
      return isSelfieTap ? taps.cancel() : repeatOutcome(alreadySentCode(words));
    },
  };
}
