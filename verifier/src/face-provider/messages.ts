import type { FaceErrorCode } from './error.js';

/** The width and height of a patch, in pixels. */
export const patchSize = 64;

/** A small greyscale crop of a face. `nose` is the position of the nose's tip, from 0 to 1 on each axis. */
export interface Patch {
  readonly grey: Float32Array;
  readonly nose: { readonly x: number; readonly y: number };
}

/** The one face in a frame. */
export interface Face {
  /** The head's turn in degrees. It is positive toward the person's own left. */
  readonly yaw: number;
  /** The face's embedding of 128 numbers. One person's descriptors lie close together. */
  readonly descriptor: Float32Array;
  readonly patch: Patch;
}

/** Why a frame shows no face that can be judged. */
export type FrameFault = 'corrupt-image' | 'image-too-large' | 'no-face' | 'several-faces' | 'face-too-small';

/** What the worker can do once its models are loaded. */
export interface Vision {
  findFace(frame: Uint8Array): Promise<Face | FrameFault>;
  /** Resolves the brightness of the frame's brighter parts, from 0 to 255. */
  measureBrightness(frame: Uint8Array): Promise<number>;
  /** Resolves how far the nose moved relative to the rest of the face. It is near 0 for two views of one photo. */
  measureParallax(before: Patch, after: Patch): Promise<number>;
}

/** The worker gets one `load`, then one other request at a time. */
export type WorkerRequest =
  | { readonly type: 'load'; readonly modelDirectory: string | undefined }
  | { readonly type: 'findFace' | 'measureBrightness'; readonly frame: Uint8Array }
  | { readonly type: 'measureParallax'; readonly before: Patch; readonly after: Patch };

/** Every request gets one reply. */
export type WorkerReply =
  | { readonly ok: true; readonly value: unknown }
  | { readonly ok: false; readonly code: FaceErrorCode; readonly message: string };
