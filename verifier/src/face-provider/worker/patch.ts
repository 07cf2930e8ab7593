import tf = require('@tensorflow/tfjs-core');

import { type Patch, patchSize } from '../messages.js';
import { findCentre, type Point, resample } from './crop.js';
import type { Pixels } from './decode.js';
import type { Mesh } from './mesh.js';

/** Where every patch has the eyes and the mouth, as fractions of its width. */
const eyeSpan = 0.5;
const eyeLine = 0.31;
const mouthLine = 0.69;
/** Changes that are wider than this many pixels are treated as lighting, not as texture. */
const lightRadius = 4;

const scaleVector = (from: Point, to: Point, by: number): Point => ({
  x: (to.x - from.x) * by,
  y: (to.y - from.y) * by,
});

/** Cuts out a face in grey, sheared and stretched so that its eyes and mouth lie where every patch has them. */
export function cutPatch(picture: Pixels, mesh: Mesh): Patch {
  const eyes = findCentre([mesh(33), mesh(263)]);
  const across = scaleVector(mesh(33), mesh(263), 1 / eyeSpan);
  const down = scaleVector(eyes, findCentre([mesh(61), mesh(291)]), 1 / (mouthLine - eyeLine));
  const corner = { x: eyes.x - across.x / 2 - down.x * eyeLine, y: eyes.y - across.y / 2 - down.y * eyeLine };

  // The patch is cut at twice its size and averaged down, so that a large face does not alias.
  const colour = resample(picture, { corner, across, down }, patchSize * 2);
  const grey = tf.avgPool(tf.mean<tf.Tensor4D>(colour, 3, true), 2, 2, 'valid');

  const tip = scaleVector(corner, mesh(4), 1 / (across.x * down.y - across.y * down.x));
  const nose = { x: tip.x * down.y - tip.y * down.x, y: across.x * tip.y - across.y * tip.x };
  return { grey: grey.dataSync<'float32'>(), nose };
}

/** Interpolates bilinearly between pixels. A position outside the patch is clamped to its edge. */
export function sample(pixels: Float32Array, x: number, y: number): number {
  const column = clamp(x);
  const row = clamp(y);
  const at = Math.floor(row) * patchSize + Math.floor(column);
  const across = column - Math.floor(column);
  const upper = interpolate(pixels[at], pixels[at + 1], across);
  const lower = interpolate(pixels[at + patchSize], pixels[at + patchSize + 1], across);
  return interpolate(upper, lower, row - Math.floor(row));
}

const clamp = (value: number) => Math.min(patchSize - 1.001, Math.max(0, value));
const interpolate = (a: number | undefined, b: number | undefined, part: number) =>
  (a ?? Number.NaN) * (1 - part) + (b ?? Number.NaN) * part;

/** Removes the lighting and evens out the contrast, so that a change of light does not look like movement. */
export function extractTexture(grey: Float32Array, blurRadius: number): Float32Array {
  // Two box filters make a smooth one.
  const blur = (x: tf.Tensor4D, radius: number) =>
    radius === 0 ? x : [1, 2].reduce((y) => tf.avgPool(y, radius * 2 + 1, 1, 'same'), x);
  const texture = tf.tidy(() => {
    const pixels = tf.tensor4d(grey, [1, patchSize, patchSize, 1]);
    const light = blur(pixels, lightRadius);
    const detail = tf.sub<tf.Tensor4D>(blur(pixels, blurRadius), light);
    // The floor keeps the noise on plain skin from being raised to a texture.
    const floor = tf.add(tf.square(tf.mul(light, 0.03)), 1);
    return tf.div(detail, tf.sqrt(tf.add(blur(tf.square(detail), lightRadius), floor)));
  });
  const values = texture.dataSync<'float32'>();
  texture.dispose();
  return values;
}
