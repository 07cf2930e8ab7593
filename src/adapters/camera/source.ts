import type { Frame } from '../http/types.js';
import type { Camera } from '../types.js';
import type { CaptureSession } from './session.js';
import type { Guidance } from './types.js';
import type { Uploader } from './uploader.js';

/** No net of the reference provider needs more. */
export const maxFrameSide = 640;
export const jpegQuality = 0.85;
/** How long a camera may take to start, or over one picture. */
export const cameraTimeoutMs = 8000;

/** A camera that is open until its session ends. `View` is what the host needs to show it. */
export interface OpenCamera<View> {
  readonly view: View;
  /** Waits until it gives pictures. `mustBeLit` where no hint will tell the person that they are black. */
  warmUp(needsLight: boolean): Promise<void>;
  /** The present picture: a small JPEG, not mirrored, and upright as far as the platform knows. */
  takeFrame(quality: number): Promise<Frame>;
  /** Turns it off before the session ends. */
  stop(): void;
}

/** A platform's part in level 4. `report` hears what fails during clean-up. */
export type FrameSource<View> = (
  session: CaptureSession,
  camera: Camera,
  report: (error: unknown) => void,
) => Promise<OpenCamera<View>>;

/** What a routine works with. */
export interface CaptureContext {
  readonly session: CaptureSession;
  readonly uploader: Uploader;
  readonly stepMs: number;
  show(guidance: Guidance): void;
  takeFrame(quality: number): Promise<Frame>;
}
