import { toRecord } from '../../protocol/objects.js';
import { CameraFault } from '../camera/faults.js';
import { maxFrameSide } from '../camera/source.js';
import type { PhotoOutput } from './types.js';

/**
 * Takes one frame without writing to disk. The photo is converted to an image first, because the camera chooses the
 * size and format of the photo's own data, and stores its rotation only in EXIF.
 */
export async function takePhoto(output: PhotoOutput, quality: number): Promise<Uint8Array> {
  const disposables = new Set<{ dispose(): void }>();
  const disposeLater = <Native extends { dispose(): void }>(native: Native) => {
    disposables.add(native);
    return native;
  };
  try {
    const photo = disposeLater(
      await output.capturePhoto({ flashMode: 'off', enableShutterSound: false }, {}).catch((error) => {
        throw new CameraFault('camera-lost', toRecord(error).message);
      }),
    );
    const upright = disposeLater(await photo.toImageAsync());
    const image = photo.isMirrored ? disposeLater(await upright.mirrorHorizontallyAsync()) : upright;
    const scale = Math.min(1, maxFrameSide / Math.max(image.width, image.height));
    // The image is resized even at scale 1, because on iOS only redrawing it rotates its pixels.
    const small = disposeLater(
      await image.resizeAsync(Math.round(image.width * scale), Math.round(image.height * scale)),
    );
    const { buffer } = await small.toEncodedImageDataAsync('jpg', Math.round(quality * 100));
    // The bytes are copied, because the buffer is native memory.
    return new Uint8Array(buffer).slice();
  } finally {
    for (const native of disposables) native.dispose();
  }
}
