import type { VerifierRefusal } from '../http/types.js';
import type { RefusalReason } from '../types.js';

const faults = {
  'camera-denied': [
    'permission-denied',
    'The person, the platform or a policy denied the use of the camera.',
  ],
  'no-camera': ['unsupported', 'This device has no camera.'],
  'no-camera-api': [
    'unsupported',
    'There is no getUserMedia here. It needs a browser, and HTTPS or localhost.',
  ],
  'camera-busy': ['system-cancelled', 'The camera did not start. Something else may be using it.'],
  'camera-lost': ['system-cancelled', 'The camera was unplugged or taken away.'],
  'camera-frozen': ['system-cancelled', 'The camera is on, but its picture does not move or will not play.'],
  'too-dark': ['not-verified', 'The picture stayed black. The camera may be covered.'],
  'slow-connection': ['not-verified', 'Frames took too long to reach the verifier and be judged.'],
  aborted: ['system-cancelled', 'The signal was aborted.'],
} as const satisfies Record<string, readonly [RefusalReason, string]>;

/** Why a capture could not go on. It carries the refusal that the caller receives. */
export class CameraFault extends Error {
  readonly refusal: VerifierRefusal;

  /** `platformMessage` is the platform's own error text, which is appended for the developer. */
  constructor(detail: keyof typeof faults, platformMessage?: unknown) {
    const [reason, summary] = faults[detail];
    const message = typeof platformMessage === 'string' ? `${summary} ${platformMessage}` : summary;
    super(message);
    this.refusal = { ok: false, reason, detail, message };
  }
}
