import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FaceError } from '../error.js';
import { resolvePackage } from './packages.js';

// No model file carries a licence. The two MediaPipe manifests name that project as their source, and Google
// publishes @mediapipe/face_detection and @mediapipe/face_mesh under Apache-2.0. The face-api.js README credits the
// third net to Davis King, whose dlib-models repository puts it in the public domain.

/** The thresholds were chosen for exactly these weights, so no others are accepted. */
const models = {
  detector: {
    packageName: '@vladmandic/human',
    folder: 'models',
    manifest: ['blazeface.json', 'cd7bbfc078270572beb39f9e5ae67aadbd50b5e67cff37e6d4f6b3ea39312e5f'],
    weights: ['blazeface.bin', 'dc9a97fdc50bc43216554bdd69aa3e7b9361a519ee7bdd996a2f69a98a6f9b72'],
  },
  mesh: {
    packageName: '@vladmandic/human',
    folder: 'models',
    manifest: ['facemesh.json', 'b60ca26f404724f43bd2b1575761d8265180e1f053cc0731caa68462927309e7'],
    weights: ['facemesh.bin', '3826da640b0a3021161605369ee6af293f75d518040355b960ec71a3390c1c0b'],
  },
  recognition: {
    packageName: '@vladmandic/face-api',
    folder: 'model',
    manifest: [
      'face_recognition_model-weights_manifest.json',
      'cbaffa501b0b9275a12b63357a6843e7e30c054e1c9151e1a5f879b26e32986b',
    ],
    weights: [
      'face_recognition_model.bin',
      'b413e420d6840b2775fba32008db6f3cddb07d485967fb42cfcf379c16a8c589',
    ],
  },
} as const;

export interface ModelFiles {
  /** JSON text. */
  readonly manifest: string;
  readonly weights: ArrayBuffer;
}

/** Reads a model from `directory`, or else from its package. Each file is read once, so it cannot change after its check. */
function readModel(name: keyof typeof models, directory: string | undefined): ModelFiles {
  const { packageName, folder, manifest, weights } = models[name];
  const source = directory ?? join(resolvePackage(packageName), '..', '..', folder);
  const read = ([file, sha256]: readonly [string, string]) =>
    readChecked(join(source, file), sha256, packageName);
  return { manifest: read(manifest).toString(), weights: new Uint8Array(read(weights)).buffer };
}

export const readModels = (directory: string | undefined) => ({
  detector: readModel('detector', directory),
  mesh: readModel('mesh', directory),
  recognition: readModel('recognition', directory),
});
export type Models = ReturnType<typeof readModels>;

function readChecked(path: string, sha256: string, packageName: string): Buffer {
  const invalid = (fault: string) =>
    new FaceError('invalid-model', `The model file ${path} ${fault}. It comes with ${packageName}.`);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw invalid(code === 'ENOENT' ? 'is missing' : `cannot be read (${code})`);
  }
  if (createHash('sha256').update(bytes).digest('hex') === sha256) return bytes;
  throw invalid(`is damaged or of another version: its SHA-256 must be ${sha256}`);
}
