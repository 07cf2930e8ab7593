import { FaceError } from './error.js';
import { type Face, patchSize } from './messages.js';
import { readTemplate, templateBytes, writeTemplate } from './template.js';

// The descriptor, then the yaw and the nose as little-endian 32-bit floats, then the patch with a byte a pixel.
const patchAt = templateBytes + 12;

/** What a guided capture keeps of the face at rest. It travels with every frame, so it is small. */
export function writeBaseline({ descriptor, yaw, patch }: Face): Uint8Array {
  const bytes = new Uint8Array(patchAt + patchSize ** 2);
  const view = new DataView(bytes.buffer, templateBytes);
  bytes.set(writeTemplate([descriptor]));
  for (const [index, value] of [yaw, patch.nose.x, patch.nose.y].entries())
    view.setFloat32(index * 4, value, true);
  bytes.set(Uint8ClampedArray.from(patch.grey), patchAt);
  return bytes;
}

export function readBaseline(bytes: Uint8Array): Face {
  if (bytes.byteLength !== patchAt + patchSize ** 2)
    throw new FaceError('invalid-template', 'The baseline was not made by this provider.');
  const view = new DataView(bytes.buffer, bytes.byteOffset + templateBytes);
  const number = (index: number) => view.getFloat32(index * 4, true);
  return {
    descriptor: readTemplate(bytes.subarray(0, templateBytes)),
    yaw: number(0),
    patch: { nose: { x: number(1), y: number(2) }, grey: Float32Array.from(bytes.subarray(patchAt)) },
  };
}
