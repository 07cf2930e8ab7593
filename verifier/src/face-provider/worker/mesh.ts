import tf = require('@tensorflow/tfjs-core');

import { crop, type Point, type Square, toPicture } from './crop.js';
import type { Pixels } from './decode.js';
import { type Graph, runGraph } from './graph.js';

const inputSize = 192;
/** The model was trained on faces with a quarter of their width free on each side. */
const margin = 1.5;
const minConfidence = 0.5;

/** Returns one of Face Mesh's 468 landmarks, in the picture's pixels. `z` grows away from the camera. */
export type Mesh = (landmark: number) => Point & { readonly z: number };

/** Fits the mesh to a detected face. Returns undefined if the model finds no face there. */
export function fitMesh(
  graph: Graph,
  picture: Pixels,
  face: Square,
): { mesh: Mesh; confidence: number } | undefined {
  const square = { ...face, side: face.side * margin };
  const input = tf.div(crop(picture, square, inputSize), 255);
  const [scores, landmarks] = runGraph(graph, input, ['Identity_1', 'Identity_2']);
  const confidence = scores?.[0] ?? 0;
  if (!landmarks || !(confidence >= minConfidence)) return undefined;
  const mesh: Mesh = (landmark) => {
    const axis = (index: number) => (landmarks[landmark * 3 + index] ?? Number.NaN) / inputSize;
    return { ...toPicture(square, { x: axis(0), y: axis(1) }), z: axis(2) * square.side };
  };
  return { mesh, confidence };
}

/** Landmarks that mirror each other, the person's right first: eye corners, cheeks and mouth corners. */
const mirroredLandmarks = [
  [33, 263],
  [133, 362],
  [234, 454],
  [50, 280],
  [61, 291],
] as const;

/** Returns the head's turn in degrees toward the person's own left. That side then moves away from the camera. */
export function measureYaw(mesh: Mesh): number {
  let [across, depth] = [0, 0];
  for (const [right, left] of mirroredLandmarks) {
    const [a, b] = [mesh(right), mesh(left)];
    across += Math.hypot(b.x - a.x, b.y - a.y);
    depth += b.z - a.z;
  }
  return (Math.atan2(depth, across) * 180) / Math.PI;
}
