import type { Camera } from '../adapters/types.js';
import type { StepUp } from '../engine/types.js';
import type { Objection } from './bridge.js';
import { alreadySentCode, notAskedCode } from './codes.js';
import type { Relay } from './relay-attempts.js';
import type { Tapper } from './tapper.js';
import type { RdnaClientOptions } from './types.js';

const notAsked = /* @__PURE__ */ notAskedCode('getIDVSelfieProcessStartConfirmation');

/** The two buttons of REL-ID's selfie screen. They stay enabled during the selfie, and after it has ended. */
export function createSelfieButtons(
  stepUp: StepUp,
  relay: Relay,
  tapper: Tapper,
  { words }: RdnaClientOptions,
) {
  /** A press after the ending starts nothing. It gets that ending again, so that the screen can still leave. */
  function repeatEnding(refusalIfSent: Objection): Objection {
    const ending = relay.getSelfieEnding();
    if (!ending) return notAsked;
    if (ending.status === 'submitted' || ending.status === 'unconfirmed') return refusalIfSent;
    relay.announce(ending);
    return undefined;
  }

  return {
    capture(camera: Camera): Objection {
      // A second press joins the selfie that the first one started.
      const isAccepted =
        stepUp.setIDVSelfieProcessStartConfirmation(true, { camera }) || relay.isSelfieRunning();
      return isAccepted ? undefined : repeatEnding(notAsked);
    },

    close(): Objection {
      const isSelfieTap = relay.isSelfieRunning() || tapper.getWaitingTap()?.authlevel === 4;
      return isSelfieTap ? tapper.cancel() : repeatEnding(alreadySentCode(words));
    },
  };
}
