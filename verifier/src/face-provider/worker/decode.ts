import sharp from 'sharp';
import { limits } from '../limits.js';
import type { FrameFault } from '../messages.js';

/** No model takes more than 256 pixels, so a larger picture would only cost time. */
const maxSide = 640;

// Only the JPEG and PNG decoders may read an upload. The cache is off, because it would keep selfies in memory.
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({ operation: ['VipsForeignLoadJpegBuffer', 'VipsForeignLoadPngBuffer'] });
sharp.cache(false);
sharp.concurrency(1);

export interface Pixels {
  readonly rgb: Uint8Array;
  readonly width: number;
  readonly height: number;
}

/** Decodes a JPEG or PNG, upright. It checks the size in the header before it decodes any pixel. */
export async function decode(frame: Uint8Array): Promise<Pixels | FrameFault> {
  try {
    const { width, height } = await sharp(frame, { limitInputPixels: false }).metadata();
    if (width * height > limits.maxFramePixels) return 'image-too-large';
    const { data, info } = await sharp(frame, { limitInputPixels: limits.maxFramePixels, autoOrient: true })
      .resize(maxSide, maxSide, { fit: 'inside', withoutEnlargement: true })
      .flatten()
      .toColourspace('srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    return { rgb: data, width: info.width, height: info.height };
  } catch {
    return 'corrupt-image';
  }
}
