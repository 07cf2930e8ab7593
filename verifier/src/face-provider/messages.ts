import type { FaceErrorCode } from './error.js';

/** A patch's side, in pixels. */
export const patchSize = 64;

/** A small grey picture of a face, and where in it the tip of the nose is, from 0 to 1. */
export interface Patch {
  readonly grey: Float32Array;
  readonly nose: { readonly x: number; readonly y: number };
}

/** The one face in a frame. */
export interface Face {
  /** Degrees; positive toward the person's own left. */
  readonly yaw: number;
  /** 128 numbers that lie close together for one person. */
  readonly descriptor: Float32Array;
  readonly patch: Patch;
}

/** Why a frame shows no face that can be judged. */
export type FrameFault = 'corrupt-image' | 'image-too-large' | 'no-face' | 'several-faces' | 'face-too-small';

/** What the worker makes of one frame. */
export type Sighting = Face | FrameFault;

/** What the worker can do once its models are loaded. */
export interface Vision {
  look(frame: Uint8Array): Promise<Sighting>;
  /** How bright a frame's brighter parts are, from 0 to 255. */
  light(frame: Uint8Array): Promise<number>;
  /** How far the nose moved against the rest of the face. It is near 0 for two views of one photo. */
  parallax(before: Patch, after: Patch): Promise<number>;
}

/** The worker gets one `load`, then one other request at a time. */
export type WorkerRequest =
  | { readonly type: 'load'; readonly modelDirectory: string | undefined }
  | { readonly type: 'look' | 'light'; readonly frame: Uint8Array }
  | { readonly type: 'parallax'; readonly before: Patch; readonly after: Patch };

/** Every request gets one reply. */
export type WorkerReply =
  | { readonly ok: true; readonly value: unknown }
  | { readonly ok: false; readonly code: FaceErrorCode; readonly message: string };
