/** A head movement, as the person would say it: `turn-left` is toward their own left shoulder. */
export type Movement = 'turn-left' | 'turn-right';

/** One camera frame: an encoded image, not mirrored. */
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

/**
 * Judges selfies. The verifier does the rest: it picks the challenge, counts failures, encrypts templates and
 * issues the proof. A method that throws fails that one check, and is not counted against the person.
 */
export interface BiometricProvider {
  /** Names the template format. A template stored under another id counts as not enrolled. */
  readonly id: string;
  /** Awaited before a challenge is given out, so that a provider that cannot work fails before a camera opens. */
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
}
