import type { Frame } from '../http/types.js';
import type { Camera } from '../types.js';
import type { CaptureSession } from './session.js';

/** In pixels. No model of the reference provider needs a larger frame. */
export const maxFrameSide = 640;
export const jpegQuality = 0.85;
/** How long a camera may take to start, or to take one picture. */
export const cameraTimeoutMs = 8000;

/** A camera that is open until its session ends. `View` is what the host needs to show it. */
export interface OpenCamera<View> {
  readonly view: View;
  /** Waits until the camera gives pictures. Set `needsLight` if no hint will tell the person that they are too dark. */
  warmUp(needsLight: boolean): Promise<void>;
  /** Takes a small JPEG that is not mirrored, and is upright as far as the platform knows. */
  takeFrame(quality: number): Promise<Frame>;
  /** Turns the camera off before the session ends. */
  stop(): void;
}

/** Opens a platform's camera. `report` receives errors that occur during clean-up. */
export type FrameSource<View> = (
  session: CaptureSession,
  camera: Camera,
  report: (error: unknown) => void,
) => Promise<OpenCamera<View>>;
