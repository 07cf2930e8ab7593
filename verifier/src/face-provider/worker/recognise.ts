import tf = require('@tensorflow/tfjs-core');

import { crop, fitSquare, type Square } from './crop.js';
import type { Pixels } from './decode.js';
import type { Mesh } from './mesh.js';
import type { ModelFiles } from './model-files.js';

const inputSize = 150;
const meanColour = [122.782, 117.001, 104.298];

/** Where dlib's training pictures have the eye corners, the base of the nose and the mouth corners. */
const places = [
  { landmark: 33, x: 0.248, y: 0.311 },
  { landmark: 133, x: 0.39, y: 0.321 },
  { landmark: 362, x: 0.597, y: 0.321 },
  { landmark: 263, x: 0.739, y: 0.311 },
  { landmark: 2, x: 0.493, y: 0.585 },
  { landmark: 61, x: 0.336, y: 0.687 },
  { landmark: 291, x: 0.651, y: 0.687 },
];

/** The residual blocks of dlib's ResNet, as the weight file names them. A `down` block halves the picture. */
const blocks = [
  ...['conv32_1', 'conv32_2', 'conv32_3'],
  ...['conv64_down', 'conv64_1', 'conv64_2', 'conv64_3'],
  ...['conv128_down', 'conv128_1', 'conv128_2'],
  ...['conv256_down', 'conv256_1', 'conv256_2', 'conv256_down_out'],
];

/** Finds the square that frames a face as the model expects. */
export const alignFace = (mesh: Mesh): Square =>
  fitSquare(places.map((place) => ({ place, point: mesh(place.landmark) })));

/**
 * Builds the network that turns an aligned face into a descriptor. The weights' own package would run it only on
 * the whole of TensorFlow.js, several times the size of the core that is used here.
 */
export function loadRecogniser(files: ModelFiles): (picture: Pixels, face: Square) => Float32Array {
  const weights = tf.io.decodeWeights(files.weights, JSON.parse(files.manifest)[0].weights);
  const weight = (name: string) => weights[name] as tf.Tensor;

  /** Builds a convolution with its scaling and activation folded in, so that it is one call to the backend. */
  const buildLayer = (name: string, strides: 1 | 2, activation: 'relu' | 'linear') => {
    const scale = weight(`${name}/scale/weights`);
    const filter = tf.mul<tf.Tensor4D>(weight(`${name}/conv/filters`), scale);
    const bias = tf.add(tf.mul(weight(`${name}/conv/bias`), scale), weight(`${name}/scale/biases`));
    const pad = strides === 1 ? 'same' : 'valid';
    return (x: tf.Tensor4D) => tf.fused.conv2d({ x, filter, bias, strides, pad, activation });
  };

  const stem = buildLayer('conv32_down', 2, 'relu');
  const residuals = blocks.map((name) => {
    const isDown = name.includes('down');
    const first = buildLayer(`${name}/conv1`, isDown ? 2 : 1, 'relu');
    const second = buildLayer(`${name}/conv2`, 1, 'linear');
    return (x: tf.Tensor4D) =>
      tf.relu(addPadded(second(first(x)), isDown ? tf.avgPool(x, 2, 2, 'valid') : x));
  });

  return (picture, face) => {
    const input = tf.div<tf.Tensor4D>(tf.sub(crop(picture, face, inputSize), meanColour), 256);
    const features = residuals.reduce((x, block) => block(x), tf.maxPool(stem(input), 3, 2, 'valid'));
    return tf.matMul(tf.mean(features, [1, 2]), weight('fc')).dataSync<'float32'>();
  };
}

/** dlib adds tensors of unequal shape by padding the smaller with zeros. */
function addPadded(a: tf.Tensor4D, b: tf.Tensor4D): tf.Tensor4D {
  const padToMatch = (x: tf.Tensor4D, other: tf.Tensor4D) => {
    const gaps = x.shape.map((size, axis) => Math.max(0, (other.shape[axis] ?? 0) - size));
    const paddings = gaps.map((gap): [number, number] => [0, gap]);
    return gaps.some((gap) => gap > 0) ? tf.pad(x, paddings) : x;
  };
  return tf.add(padToMatch(a, b), padToMatch(b, a));
}
