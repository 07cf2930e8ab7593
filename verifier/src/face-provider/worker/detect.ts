import tf = require('@tensorflow/tfjs-core');

import { crop, type Point, type Square, toPicture } from './crop.js';
import type { Pixels } from './decode.js';
import { type Graph, runGraph } from './graph.js';

const inputSize = 256;
/** A logit of 0 is a confidence of one half. */
const minLogit = 0;
/** Each anchor predicts a box and six key points, of which the first two are the eyes. */
const numbersPerAnchor = 16;

/** BlazeFace predicts on two grids. */
const grids = [
  { logits: 'Identity', boxes: 'Identity_2', cells: 16, anchorsPerCell: 2 },
  { logits: 'Identity_1', boxes: 'Identity_3', cells: 8, anchorsPerCell: 6 },
] as const;

/** A possible face, as a square whose top edge is parallel to the line of the eyes. */
export interface Candidate extends Square {
  readonly logit: number;
}

/** Searches the picture rotated by `angle` radians. Returns candidates in the picture's coordinates, likeliest first. */
export function detectFaces(detector: Graph, picture: Pixels, angle: number): Candidate[] {
  const { width, height } = picture;
  const whole = { centre: { x: width / 2, y: height / 2 }, side: Math.max(width, height), angle };
  const input = tf.sub(tf.div(crop(picture, whole, inputSize), 127.5), 1);
  const outputNames = grids.flatMap(({ logits, boxes }) => [logits, boxes]);
  const outputs = runGraph(detector, input, outputNames);

  const candidates: Candidate[] = [];
  grids.forEach(({ cells, anchorsPerCell }, grid) => {
    const [logits, boxes] = outputs.slice(grid * 2);
    logits?.forEach((logit, anchor) => {
      if (!(logit > minLogit)) return;
      const cell = Math.floor(anchor / anchorsPerCell);
      const readValue = (index: number) =>
        (boxes?.[anchor * numbersPerAnchor + index] ?? Number.NaN) / inputSize;
      const readPoint = (index: number): Point => ({
        x: ((cell % cells) + 0.5) / cells + readValue(index),
        y: (Math.floor(cell / cells) + 0.5) / cells + readValue(index + 1),
      });
      const [rightEye, leftEye] = [readPoint(4), readPoint(6)];
      candidates.push({
        logit,
        centre: toPicture(whole, readPoint(0)),
        side: Math.max(readValue(2), readValue(3)) * whole.side,
        angle: angle + Math.atan2(leftEye.y - rightEye.y, leftEye.x - rightEye.x),
      });
    });
  });

  const faces: Candidate[] = [];
  for (const candidate of candidates.sort((a, b) => b.logit - a.logit))
    if (!faces.some((face) => isSameFace(face, candidate))) faces.push(candidate);
  return faces;
}

/** A face that fills the picture is also found in parts, whose centres lie within the whole. */
const isSameFace = (a: Square, b: Square) =>
  Math.hypot(a.centre.x - b.centre.x, a.centre.y - b.centre.y) < Math.max(a.side, b.side) / 2;
