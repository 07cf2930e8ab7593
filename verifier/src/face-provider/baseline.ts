import { FaceError } from './error.js';
import { type Face, patchSize } from './messages.js';
import { readTemplate, templateBytes, writeTemplate } from './template.js';

// A baseline is a template, the yaw and the nose's x and y as little-endian 32-bit floats, and one byte per patch pixel.
const patchOffset = templateBytes + 12;

/** Encodes the face at rest for a guided capture. The result is sent with every frame, so it is kept small. */
export function writeBaseline({ descriptor, yaw, patch }: Face): Uint8Array {
  const bytes = new Uint8Array(patchOffset + patchSize ** 2);
  const view = new DataView(bytes.buffer, templateBytes);
  bytes.set(writeTemplate([descriptor]));
  for (const [index, value] of [yaw, patch.nose.x, patch.nose.y].entries())
    view.setFloat32(index * 4, value, true);
  bytes.set(Uint8ClampedArray.from(patch.grey), patchOffset);
  return bytes;
}

export function readBaseline(bytes: Uint8Array): Face {
  if (bytes.byteLength !== patchOffset + patchSize ** 2)
    throw new FaceError('invalid-template', 'The baseline was not made by this provider.');
  const view = new DataView(bytes.buffer, bytes.byteOffset + templateBytes);
  const readFloat = (index: number) => view.getFloat32(index * 4, true);
  return {
    descriptor: readTemplate(bytes.subarray(0, templateBytes)),
    yaw: readFloat(0),
    patch: {
      nose: { x: readFloat(1), y: readFloat(2) },
      grey: Float32Array.from(bytes.subarray(patchOffset)),
    },
  };
}
