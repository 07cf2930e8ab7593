// TensorFlow.js is required, not imported. To import CommonJS, Node scans all its text for names, which takes 0.4 s.
import tf = require('@tensorflow/tfjs-core');
import wasm = require('@tensorflow/tfjs-backend-wasm');

import type { Face, FrameFault, Vision } from '../messages.js';
import { decode, type Pixels } from './decode.js';
import { findFaces } from './find-faces.js';
import { loadGraph } from './graph.js';
import { measureYaw } from './mesh.js';
import type { Models } from './model-files.js';
import { measureParallax } from './parallax.js';
import { cutPatch } from './patch.js';
import { alignFace, loadRecogniser } from './recognise.js';

/** A smaller face is blurred, and descriptors of blurred faces lie close together whoever they show. */
const minFacePixels = 64;

/** Returns the 95th percentile of sampled green values. A mean would call a lit face in a dark room too dark. */
function measureBrightness({ rgb }: Pixels): number {
  const stride = 31 * 3;
  const length = Math.ceil(rgb.length / stride);
  const greens = Uint8Array.from({ length }, (_, index) => rgb[index * stride + 1] ?? 0);
  return greens.sort()[Math.floor(greens.length * 0.95)] ?? 0;
}

export async function loadVision(models: Models): Promise<Vision> {
  if (!(await tf.setBackend('wasm')))
    throw new Error(`The WebAssembly backend of TensorFlow.js ${wasm.version_wasm} did not start.`);
  const graphs = { detector: loadGraph(models.detector), mesh: loadGraph(models.mesh) };
  const computeDescriptor = loadRecogniser(models.recognition);

  function analysePicture(picture: Pixels): Face | FrameFault {
    const faces = findFaces(graphs, picture);
    if (faces === 'crowd') return 'several-faces';
    const [mesh, another] = faces;
    if (!mesh) return 'no-face';
    if (another) return 'several-faces';
    const face = alignFace(mesh);
    if (!(face.side >= minFacePixels)) return 'face-too-small';
    return {
      yaw: measureYaw(mesh),
      descriptor: computeDescriptor(picture, face),
      patch: cutPatch(picture, mesh),
    };
  }

  return {
    async findFace(frame) {
      const pixels = await decode(frame);
      if (typeof pixels === 'string') return pixels;
      let result: Face | FrameFault = 'no-face';
      tf.tidy(() => {
        result = analysePicture(pixels);
      });
      return result;
    },
    async measureBrightness(frame) {
      const pixels = await decode(frame);
      return typeof pixels === 'string' ? 0 : measureBrightness(pixels);
    },
    measureParallax: async (before, after) => measureParallax(before, after),
  };
}
