import { FaceError } from './error.js';

const length = 128;
const bytesPerNumber = 4;
export const templateBytes = length * bytesPerNumber;

/** Identifies the models, the face alignment and the byte layout. Change it whenever one of them changes. */
export const templateFormat = 'stepup-face-1';

/** Encodes the mean of a person's descriptors as little-endian 32-bit floats. */
export function writeTemplate(descriptors: readonly Float32Array[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(templateBytes));
  for (let index = 0; index < length; index++) {
    const sum = descriptors.reduce((total, descriptor) => total + (descriptor[index] ?? Number.NaN), 0);
    view.setFloat32(index * bytesPerNumber, sum / descriptors.length, true);
  }
  return new Uint8Array(view.buffer);
}

export function readTemplate(template: Uint8Array): Float32Array {
  if (template.byteLength === templateBytes) {
    const view = new DataView(template.buffer, template.byteOffset, template.byteLength);
    const descriptor = Float32Array.from({ length }, (_, index) =>
      view.getFloat32(index * bytesPerNumber, true),
    );
    if (descriptor.every(Number.isFinite)) return descriptor;
  }
  throw new FaceError('invalid-template', `The template is not in the format ${templateFormat}.`);
}

/** Returns the Euclidean distance. If a descriptor is incomplete the result is NaN, which passes no threshold. */
export function measureDistance(a: Float32Array, b: Float32Array): number {
  const gaps = Array.from({ length }, (_, index) => (a[index] ?? Number.NaN) - (b[index] ?? Number.NaN));
  return Math.hypot(...gaps);
}
