import { FaceError } from './error.js';
import type { PoolSettings } from './pool.js';

/** Options of `createFaceProvider`. */
export interface FaceProviderOptions {
  /**
   * Loads and checks the models on first use, not at once. Default `false`. A fault then makes level 4
   * `unsupported`, and is logged.
   */
  readonly lazy?: boolean | undefined;
  /**
   * How many checks run at once, each in a process of its own. Default 1. A guided capture keeps one worker nearly
   * busy. Further captures share it, and each moves on more slowly.
   */
  readonly workers?: number | undefined;
  /** How many checks may wait for a worker. One more fails at once as `busy`. Default 8. */
  readonly maxQueue?: number | undefined;
  /** How long a worker may take to start, or to analyse one frame, before it is killed. Default 15,000. */
  readonly timeoutMs?: number | undefined;
  /**
   * A folder with copies of the six model files, read instead of those in their packages. They are `blazeface.bin`,
   * `blazeface.json`, `facemesh.bin`, `facemesh.json`, `face_recognition_model.bin` and
   * `face_recognition_model-weights_manifest.json`.
   */
  readonly modelDirectory?: string | undefined;
}

const maxTimerMs = 2 ** 31 - 1;

const invalid = (message: string) => new FaceError('invalid-options', message);

function requireInteger(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalid(`${name} must be a whole number from ${min} to ${max}, but is the ${typeof value} ${value}.`);
}

export function parseOptions(options: FaceProviderOptions): PoolSettings {
  const { lazy = false, workers = 1, maxQueue = 8, timeoutMs = 15_000, modelDirectory } = options;
  if (typeof lazy !== 'boolean') throw invalid('lazy must be true or false.');
  if (modelDirectory !== undefined && (typeof modelDirectory !== 'string' || modelDirectory === ''))
    throw invalid('modelDirectory must be the path of a folder, as a string.');
  return {
    workers: requireInteger('workers', workers, 1, 64),
    maxQueue: requireInteger('maxQueue', maxQueue, 0, 1000),
    timeoutMs: requireInteger('timeoutMs', timeoutMs, 1, maxTimerMs),
    modelDirectory,
  };
}
