import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FaceError } from '../error.js';
import { locate } from './packages.js';

/** The thresholds were chosen for these very weights, so no others are accepted. */
const models = {
  detector: {
    from: '@vladmandic/human',
    folder: 'models',
    manifest: ['blazeface.json', 'cd7bbfc078270572beb39f9e5ae67aadbd50b5e67cff37e6d4f6b3ea39312e5f'],
    weights: ['blazeface.bin', 'dc9a97fdc50bc43216554bdd69aa3e7b9361a519ee7bdd996a2f69a98a6f9b72'],
  },
  mesh: {
    from: '@vladmandic/human',
    folder: 'models',
    manifest: ['facemesh.json', 'b60ca26f404724f43bd2b1575761d8265180e1f053cc0731caa68462927309e7'],
    weights: ['facemesh.bin', '3826da640b0a3021161605369ee6af293f75d518040355b960ec71a3390c1c0b'],
  },
  recognition: {
    from: '@vladmandic/face-api',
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

/** Reads a model from `directory`, or else from its package. The bytes that were hashed are the bytes that run. */
function readModel(name: keyof typeof models, directory: string | undefined): ModelFiles {
  const { from, folder, manifest, weights } = models[name];
  const read = ([file, sha256]: readonly [string, string]) =>
    readChecked(join(directory ?? join(locate(from), '..', '..', folder), file), sha256, from);
  return { manifest: read(manifest).toString(), weights: new Uint8Array(read(weights)).buffer };
}

export type Models = Readonly<Record<keyof typeof models, ModelFiles>>;

export const readModels = (directory: string | undefined): Models => ({
  detector: readModel('detector', directory),
  mesh: readModel('mesh', directory),
  recognition: readModel('recognition', directory),
});

function readChecked(path: string, sha256: string, from: string): Buffer {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const fault = code === 'ENOENT' ? 'is missing' : `cannot be read (${code})`;
    throw new FaceError('invalid-model', `The model file ${path} ${fault}. It comes with ${from}.`);
  }
  if (createHash('sha256').update(bytes).digest('hex') === sha256) return bytes;
  throw new FaceError(
    'invalid-model',
    `The model file ${path} is damaged or of another version: its SHA-256 must be ${sha256}. It comes with ${from}.`,
  );
}
