export type { Hint } from '../http/selfie.js';
export { createCameraAdapter } from './create-camera-adapter.js';
export type {
  CameraAdapter,
  CameraAdapterOptions,
  CameraFailure,
  CameraPreview,
  CameraSnapshot,
  Guidance,
  Instruction,
} from './types.js';
