export type {
  CameraAdapter,
  CameraFailure,
  CameraSnapshot,
  Guidance,
  Instruction,
} from '../camera/types.js';
export type { Hint } from '../http/selfie.js';
export { createExpoCameraAdapter } from './create-expo-camera-adapter.js';
export type { ExpoCameraAdapterOptions, ExpoCameraPreview } from './types.js';
