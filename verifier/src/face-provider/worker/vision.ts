// Required and not imported: to find a CommonJS module's names Node reads all its text, which takes 0.4 s here.
import tf = require('@tensorflow/tfjs-core');
import wasm = require('@tensorflow/tfjs-backend-wasm');

import type { Sighting, Vision } from '../messages.js';
import { decode, type Pixels } from './decode.js';
import { findFaces } from './find-faces.js';
import { loadGraph } from './graph.js';
import { yawOf } from './mesh.js';
import type { Models } from './model-files.js';
import { measureParallax } from './parallax.js';
import { cutPatch } from './patch.js';
import { alignFace, loadRecogniser } from './recognise.js';

/** Descriptors of blurred faces lie close together, whoever they show. */
const smallestFace = 64;

/** The level that a twentieth of the picture exceeds. A mean would take a lit face in a dark room for too dark. */
function lightOf({ rgb }: Pixels): number {
  const greens = Uint8Array.from(
    { length: Math.ceil(rgb.length / 93) },
    (_, index) => rgb[index * 93 + 1] ?? 0,
  );
  return greens.sort()[Math.floor(greens.length * 0.95)] ?? 0;
}

/** Loads the three nets. */
export async function loadVision(models: Models): Promise<Vision> {
  if (!(await tf.setBackend('wasm')))
    throw new Error(`The WebAssembly backend of TensorFlow.js ${wasm.version_wasm} did not start.`);
  const nets = { detector: loadGraph(models.detector), mesh: loadGraph(models.mesh) };
  const describe = loadRecogniser(models.recognition);

  function findFace(picture: Pixels): Sighting {
    const faces = findFaces(nets, picture);
    if (faces === 'crowd') return 'several-faces';
    const [mesh, another] = faces;
    if (!mesh) return 'no-face';
    if (another) return 'several-faces';
    const face = alignFace(mesh);
    if (!(face.side >= smallestFace)) return 'face-too-small';
    return { yaw: yawOf(mesh), descriptor: describe(picture, face), patch: cutPatch(picture, mesh) };
  }

  return {
    async look(frame) {
      const pixels = await decode(frame);
      if (typeof pixels === 'string') return pixels;
      let sighting: Sighting = 'no-face';
      tf.tidy(() => {
        sighting = findFace(pixels);
      });
      return sighting;
    },
    async light(frame) {
      const pixels = await decode(frame);
      return typeof pixels === 'string' ? 0 : lightOf(pixels);
    },
    parallax: async (before, after) => measureParallax(before, after),
  };
}
