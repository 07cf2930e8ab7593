import type { Hint, SelfieCalls } from '../http/selfie.js';
import type {
  EnrolledCredential,
  Enrolment,
  Movement,
  SelfieEvidence,
  Verdict,
  VerifierClient,
} from '../http/types.js';
import type { Camera, RefusalReason, SelfieAdapter } from '../types.js';

/** Options of `createCameraAdapter`. The Expo and VisionCamera adapters take them too. */
export interface CameraAdapterOptions {
  /**
   * The result of `createVerifierClient`. If a client has no `guidedSelfie`, captures are timed instead of guided.
   *
   * A timed capture sends all its frames in one request, which must fit in the engine's `timeouts.network`. For the
   * default of 30 s, 19 frames of 45 kB need about 300 kbit/s. An upload that is cut short ends as `timeout` and costs
   * no attempt, and the next capture sends smaller frames.
   */
  readonly client: Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> &
    Partial<Pick<SelfieCalls, 'guidedSelfie'>>;
  /**
   * How long the person may need for a movement, in milliseconds, from 100 to 15,000. Default 3,000. Raise it for
   * people who need longer.
   *
   * Above the default, a guided capture allows at least this plus 5 s for each movement. Framing may take 30 s, or ten
   * times this if that is longer. A timed capture shows each movement for this long, so by default six movements take
   * about 28 s and 19 frames.
   */
  readonly stepMs?: number | undefined;
  /** Receives errors from listeners and from the camera's clean-up. They never interrupt a capture. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** What the person should do now. They hold a turn until the instruction changes. */
export type Instruction = 'look-straight' | Movement;

/** What to tell the person while the camera is open, on any platform. */
export interface Guidance {
  /** What the person should do now. */
  readonly instruction: Instruction;
  /** How many movements have been asked for so far, this one included. It is 0 while the person frames their face. */
  readonly step: number;
  /** How many movements there are in total. It is 0 during an enrolment. */
  readonly steps: number;
  /** What is wrong with the picture at the moment. */
  readonly hint?: Hint | undefined;
  /**
   * When the time for this instruction ends, by this device's `Date.now()`. A slow connection extends it. It is set
   * only during the movements of a guided capture.
   */
  readonly deadline?: number | undefined;
}

/** The open camera, for the host to show. */
export interface CameraPreview extends Guidance {
  /**
   * The stream to show in a `<video autoplay muted playsinline>`. Do not clone it: the adapter cannot stop a clone. The
   * capture does not depend on your showing it.
   */
  readonly stream: MediaStream;
  /** Whether to show the video mirrored, as people expect of a front camera. Uploaded frames are never mirrored. */
  readonly mirror: boolean;
}

/**
 * Why the last selfie or enrolment was refused. Each `reason` has these codes as its `detail`:
 *
 * - `permission-denied`: `camera-denied`, if the person, the platform or a policy said no.
 * - `unsupported`: `no-camera`, or `no-camera-api` if the page has no `getUserMedia`.
 * - `system-cancelled`: `camera-busy` if the camera did not start within 8 s, because something else has it or no
 *   `CameraView` is mounted. `camera-lost` if it was unplugged, muted or interrupted. `camera-frozen` if the video
 *   stalled, or a phone gave no picture within 8 s. `aborted` if the `signal` of `enrol` was aborted, which only its
 *   result reports.
 * - `not-verified`: the last `Hint`, if the picture stayed unusable until the time ran out. `slow-connection` if an
 *   upload took over 6 s at the end of framing, or a frame got no reply for 15 s. `corrupt-image`, `image-too-large`,
 *   `too-few-frames` or `too-many-frames` if the frames are outside the provider's limits. `face-changed` if an
 *   enrolment's frames show two people.
 * - `face-mismatch`: `another-person` if the face at rest is not the enrolled one. `face-changed` if a later frame is
 *   not, which turning very far can also cause.
 * - `liveness-failed`: `no-movement`, `wrong-movement`, or `flat-face` for a turn without depth.
 *
 * The verifier's own refusals, such as `selfie-locked`, appear here too.
 */
export interface CameraFailure {
  /** The same reason as in the outcome. */
  readonly reason: RefusalReason;
  /** The camera's or the verifier's code, such as `camera-busy` or `no-face`. */
  readonly detail?: string | undefined;
}

/**
 * The camera adapter's current state, for a UI. It is immutable, and changes only when there is something new to say, so
 * it can feed a screen reader's live region.
 */
export interface CameraSnapshot<Preview extends Guidance = CameraPreview> {
  /** `opening` waits for the verifier and for permission; `checking` waits for the verifier, with the camera off. */
  readonly status: 'idle' | 'opening' | 'capturing' | 'checking';
  /** Present while `status` is `capturing`. */
  readonly preview?: Preview | undefined;
  /** Present after a refusal, until the next selfie or enrolment starts. */
  readonly failure?: CameraFailure | undefined;
}

/**
 * The engine's `selfie` adapter, plus enrolment and the state that a UI needs. Its methods can be called unbound.
 *
 * Frames are unmirrored JPEGs of at most 640 pixels a side. Their quality drops from 0.85 to 0.5 after an upload takes
 * over 1.5 s, and recovers after one takes under 0.4 s. After a lost reply, a 429 or a 5xx, a guided capture repeats
 * the request, for up to five tries. The camera stops as soon as the attempt ends.
 *
 * A capture is the chart `selfieCapture`. It runs on the engine's `clock` and reaches its `inspect`, which sees no
 * frame or nonce. An enrolment runs on the system's clock.
 */
export interface CameraAdapter<Preview extends Guidance = CameraPreview>
  extends SelfieAdapter<SelfieEvidence> {
  /**
   * Opens the camera and enrols the person's face, replacing any earlier one. Ask for consent first. Rejects with a
   * `StepUpError` if the verifier gives no verdict.
   */
  enrol(
    call?: Enrolment & { readonly camera?: Camera | undefined },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** Returns the same object until something changes, as `useSyncExternalStore` requires. */
  getSnapshot(): CameraSnapshot<Preview>;
  /** Calls the listener after each change. Returns a function that unsubscribes. */
  subscribe(listener: (snapshot: CameraSnapshot<Preview>) => void): () => void;
}
