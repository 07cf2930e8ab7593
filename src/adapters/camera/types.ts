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

/** Options of `createCameraAdapter`, which the adapters for phones take too. */
export interface CameraAdapterOptions {
  /** From `createVerifierClient`. With a client that has only the three required calls, a capture is not guided. */
  readonly client: Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> &
    Partial<Pick<SelfieCalls, 'guidedSelfie'>>;
  /**
   * How long the person may need for a movement. Default 3,000; raise it for people who need longer. A guided
   * capture then lengthens its deadlines, and a timed one shows each movement for this long.
   */
  readonly stepMs?: number | undefined;
  /** Hears a listener's exceptions, and those of a camera's clean-up. They never disturb a capture. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** What the person should do now. They hold a turn until the instruction changes. */
export type Instruction = 'look-straight' | Movement;

/** What to tell the person while the camera is open, on any platform. */
export interface Guidance {
  readonly instruction: Instruction;
  /** How many movements have been asked for so far, this one included. It is 0 while the person frames their face. */
  readonly step: number;
  /** How many there are in all; 0 in an enrolment. */
  readonly steps: number;
  /** What is wrong with the picture at the moment. */
  readonly hint?: Hint | undefined;
  /**
   * When the time for this instruction ends, by this device's `Date.now()`. A slow link puts it off. Only in a guided
   * capture's movements.
   */
  readonly deadline?: number | undefined;
}

/** The open camera, for the host to show. */
export interface CameraPreview extends Guidance {
  /** For a `<video autoplay muted playsinline>`. Do not clone it: the adapter cannot stop a clone. */
  readonly stream: MediaStream;
  /** Show the video flipped, as people expect of a front camera. The frames that are sent never are. */
  readonly mirror: boolean;
}

/** Why the last selfie or enrolment was refused. */
export interface CameraFailure {
  /** The same as the outcome's. */
  readonly reason: RefusalReason;
  /** The camera's or the verifier's code, such as `camera-busy` or `no-face`. docs/face.md lists them. */
  readonly detail?: string | undefined;
}

/** An immutable view for a UI. */
export interface CameraSnapshot<Preview extends Guidance = CameraPreview> {
  /** `opening` waits for the verifier and for permission; `checking` waits for the verifier, with the camera off. */
  readonly status: 'idle' | 'opening' | 'capturing' | 'checking';
  /** There while `capturing`. */
  readonly preview?: Preview | undefined;
  /** There from a refusal until the next selfie or enrolment starts. */
  readonly failure?: CameraFailure | undefined;
}

/** The engine's `selfie` adapter, with what a UI needs. Its functions need no `this`. */
export interface CameraAdapter<Preview extends Guidance = CameraPreview>
  extends SelfieAdapter<SelfieEvidence> {
  /**
   * Opens the camera and enrols the face in it, in place of an earlier one. Ask for consent first. Rejects with a
   * `StepUpError` when the verifier gives no verdict.
   */
  enrol(
    call?: Enrolment & { readonly camera?: Camera | undefined },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** The same object until something changes; fits `useSyncExternalStore`. */
  getSnapshot(): CameraSnapshot<Preview>;
  /** Returns the function that unsubscribes. */
  subscribe(listener: (snapshot: CameraSnapshot<Preview>) => void): () => void;
}
