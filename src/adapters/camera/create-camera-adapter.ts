import { createAdapter } from './create-adapter.js';
import { openCamera } from './open-camera.js';
import type { CameraAdapter, CameraAdapterOptions } from './types.js';

/** Level 4 in a browser: leads the person through the verifier's challenge, and sends it the frames. */
export function createCameraAdapter(options: CameraAdapterOptions): CameraAdapter {
  return createAdapter(openCamera, options);
}
