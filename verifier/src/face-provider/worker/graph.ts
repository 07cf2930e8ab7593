import converter = require('@tensorflow/tfjs-converter');

import type * as tf from '@tensorflow/tfjs-core';
import type { ModelFiles } from './model-files.js';

export type Graph = converter.GraphModel<tf.io.IOHandlerSync>;

export const loadGraph = ({ manifest, weights }: ModelFiles): Graph =>
  converter.loadGraphModelSync([JSON.parse(manifest), weights]);

/** Runs a graph, and returns the numbers of each named output. */
export function runGraph(graph: Graph, input: tf.Tensor, outputs: string[]): Float32Array[] {
  return (graph.execute(input, outputs) as tf.Tensor[]).map((output) => output.dataSync<'float32'>());
}
