import sharp from 'sharp';
import { limits } from '../limits.js';
import type { FrameFault } from '../messages.js';

/** No net takes more than 256 pixels, so a larger picture would only cost time. */
const longestSide = 640;

// Uploads reach two decoders and no other, and the cache would keep selfies in memory.
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({ operation: ['VipsForeignLoadJpegBuffer', 'VipsForeignLoadPngBuffer'] });
sharp.cache(false);
sharp.concurrency(1);

export interface Pixels {
  readonly rgb: Uint8Array;
  readonly width: number;
  readonly height: number;
}

/** Decodes a JPEG or PNG, upright. Its size is read from the header, before any pixel is. */
export async function decode(frame: Uint8Array): Promise<Pixels | FrameFault> {
  try {
    const { width, height } = await sharp(frame, { limitInputPixels: false }).metadata();
    if (width * height > limits.framePixels) return 'image-too-large';
    const { data, info } = await sharp(frame, { limitInputPixels: limits.framePixels, autoOrient: true })
      .resize(longestSide, longestSide, { fit: 'inside', withoutEnlargement: true })
      .flatten()
      .toColourspace('srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    return { rgb: data, width: info.width, height: info.height };
  } catch {
    return 'corrupt-image';
  }
}
