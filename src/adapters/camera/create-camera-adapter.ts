import { createAdapter } from './create-adapter.js';
import { openCamera } from './open-camera.js';
import type { CameraAdapter, CameraAdapterOptions } from './types.js';

/**
 * Creates the level-4 adapter for a browser. It leads the person through the verifier's challenge, and uploads the
 * frames.
 */
export function createCameraAdapter(options: CameraAdapterOptions): CameraAdapter {
  return createAdapter(openCamera, options);
}
