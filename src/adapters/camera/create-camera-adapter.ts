import { createAdapter } from './create-adapter.js';
import { openCamera } from './open-camera.js';
import type { CameraAdapter, CameraAdapterOptions } from './types.js';

/**
 * Creates the level-4 adapter for a browser. It leads the person through the verifier's challenge, and uploads the
 * frames.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createCameraAdapter } from 'stepup-engine/adapters/camera';
 *
 * declare const video: HTMLVideoElement;
 *
 * const selfie = createCameraAdapter({ client });
 * const stepUp = createStepUp({ server: client.server, selfie });
 * selfie.subscribe(({ preview }) => {
 *   const stream = preview?.stream ?? null;
 *   if (video.srcObject !== stream) video.srcObject = stream;
 * });
 * ```
 */
export function createCameraAdapter(options: CameraAdapterOptions): CameraAdapter {
  return createAdapter(openCamera, options);
}
