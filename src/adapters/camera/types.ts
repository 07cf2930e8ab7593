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
  /** The result of `createVerifierClient`. If a client has no `guidedSelfie`, captures are timed instead of guided. */
  readonly client: Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> &
    Partial<Pick<SelfieCalls, 'guidedSelfie'>>;
  /**
   * How long the person may need for a movement. Default 3,000; raise it for people who need longer. A guided
   * capture then lengthens its deadlines, and a timed one shows each movement for this long.
   */
  readonly stepMs?: number | undefined;
  /** Receives errors from listeners and from the camera's clean-up. They never interrupt a capture. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** What the person should do now. They hold a turn until the instruction changes. */
export type Instruction = 'look-straight' | Movement;

/** What to tell the person while the camera is open, on any platform. */
export interface Guidance {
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
  /** The stream to show in a `<video autoplay muted playsinline>`. Do not clone it: the adapter cannot stop a clone. */
  readonly stream: MediaStream;
  /** Whether to show the video mirrored, as people expect of a front camera. Uploaded frames are never mirrored. */
  readonly mirror: boolean;
}

/** Why the last selfie or enrolment was refused. */
export interface CameraFailure {
  /** The same reason as in the outcome. */
  readonly reason: RefusalReason;
  /** The camera's or the verifier's code, such as `camera-busy` or `no-face`. docs/face.md lists them. */
  readonly detail?: string | undefined;
}

/** The camera adapter's current state, for a UI. It is immutable. */
export interface CameraSnapshot<Preview extends Guidance = CameraPreview> {
  /** `opening` waits for the verifier and for permission; `checking` waits for the verifier, with the camera off. */
  readonly status: 'idle' | 'opening' | 'capturing' | 'checking';
  /** Present while `status` is `capturing`. */
  readonly preview?: Preview | undefined;
  /** Present after a refusal, until the next selfie or enrolment starts. */
  readonly failure?: CameraFailure | undefined;
}

/** The engine's `selfie` adapter, plus enrolment and the state that a UI needs. Its methods can be called unbound. */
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
