/** A head movement, as the person would say it: `turn-left` is toward their own left shoulder. */
export type Movement = 'turn-left' | 'turn-right';

/**
 * One camera frame: an encoded image, not mirrored. It may have an EXIF orientation, and from a phone that lies flat
 * it may be sideways or upside down even so.
 */
export type Frame = Uint8Array;

/** A provider's "no". `detail` is a short code for the operator and the person, and never holds biometric data. */
export interface BiometricRefusal {
  readonly ok: false;
  /** `unusable`: the frames could not be judged (no face, two faces, a corrupt image). */
  readonly reason: 'face-mismatch' | 'liveness-failed' | 'unusable';
  readonly detail?: string;
}

/** What the camera saw during one challenge. */
export interface Selfie {
  /** Taken while the person looked straight at the camera. */
  readonly baseline: readonly Frame[];
  /** For each challenged movement in order, the frames taken while it was asked for. */
  readonly steps: readonly { readonly movement: Movement; readonly frames: readonly Frame[] }[];
}

/** How a head stands against the baseline. `between` is neither back at it nor turned far enough. */
export type Pose = Movement | 'straight' | 'between';

/** A pose that a guide saw. */
export interface SeenPose {
  readonly ok: true;
  readonly pose: Pose;
  /** Why a turn may not be a live head's, as a short code. It is not accepted, and the third one ends the capture. */
  readonly doubt?: string | undefined;
}

/**
 * Judges one frame at a time, for a guided capture. It is never told which movement was asked for. A refusal as
 * `unusable` whose `detail` is `no-face`, `too-dark`, `face-too-small`, `several-faces` or `not-facing-camera` is
 * passed on as a hint; any other ends the capture.
 */
export interface BiometricGuide {
  /**
   * Whether a frame is fit to measure turns from. `baseline` is what `watch` needs of it, in up to 32 KiB; the
   * device holds it, encrypted.
   */
  frame(call: {
    readonly frame: Frame;
    readonly signal: AbortSignal;
  }): Promise<{ readonly ok: true; readonly baseline: Uint8Array } | BiometricRefusal>;
  /** It must refuse unless the baseline, and each frame that it calls a turn, match the template. */
  watch(call: {
    readonly template: Uint8Array;
    readonly baseline: Uint8Array;
    readonly frame: Frame;
    readonly signal: AbortSignal;
  }): Promise<SeenPose | BiometricRefusal>;
}

/**
 * Judges selfies. The verifier does the rest: it picks the challenge, counts failures, encrypts templates and
 * issues the proof. A method that throws fails that one check, and is not counted against the person.
 */
export interface BiometricProvider {
  /** Names the template format. A template stored under another id counts as not enrolled. */
  readonly id: string;
  /**
   * Awaited before a challenge is given out, so that a provider that cannot work fails before a camera opens. If it
   * throws, level 4 is `unsupported`.
   */
  ready?(): Promise<void>;
  /** Makes a template from frames of a person who looks at the camera. */
  enrol(call: {
    readonly frames: readonly Frame[];
    readonly signal: AbortSignal;
  }): Promise<{ readonly ok: true; readonly template: Uint8Array } | BiometricRefusal>;
  /** Only `ok === true` passes. */
  verify(call: {
    readonly template: Uint8Array;
    readonly selfie: Selfie;
    readonly signal: AbortSignal;
  }): Promise<{ readonly ok: true } | BiometricRefusal>;
  /** With it, apps that can be guided are, and their selfies never reach `verify`. */
  readonly guide?: BiometricGuide | undefined;
}
