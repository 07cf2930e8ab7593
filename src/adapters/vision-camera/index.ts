export type {
  CameraAdapter,
  CameraFailure,
  CameraSnapshot,
  Guidance,
  Instruction,
} from '../camera/types.js';
export type { Hint } from '../http/selfie.js';
export { createVisionCameraAdapter } from './create-vision-camera-adapter.js';
export type { VisionCameraAdapterOptions, VisionCameraPreview } from './types.js';
