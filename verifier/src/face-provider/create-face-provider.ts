import type { BiometricGuide, BiometricProvider } from '../selfie/provider.js';
import { readBaseline } from './baseline.js';
import { judgeFraming, judgePose } from './guide.js';
import { checkSizes, judgeEnrolment, judgeSelfie } from './judge.js';
import { type FaceProviderOptions, readOptions } from './options.js';
import { Pool } from './pool.js';
import { readTemplate, templateFormat } from './template.js';

/** The reference provider. Its methods reject with a `FaceError` when they cannot judge. */
export interface FaceProvider extends BiometricProvider {
  /** Starts each worker that is not running, and waits until it has checked and loaded the models. */
  ready(): Promise<void>;
  /** Ends the workers. Checks in progress and all later ones reject as `closed`. */
  close(): Promise<void>;
}

/**
 * A provider that matches a face and checks head turns, offline. It is not certified: see docs/face.md for what
 * it stops and what it does not. Unless `lazy`, it rejects when a package or a model file is missing or wrong.
 */
export async function createFaceProvider(options: FaceProviderOptions = {}): Promise<FaceProvider> {
  const pool = new Pool(readOptions(options));
  if (!options.lazy) {
    await pool.ready().catch(async (error) => {
      await pool.close();
      throw error;
    });
  }

  const guide: BiometricGuide = {
    async frame({ frame, signal }) {
      return checkSizes([[frame]]) ?? pool.run(signal, (vision) => judgeFraming(frame, vision));
    },
    async watch({ template, baseline, frame, signal }) {
      const [enrolled, rest] = [readTemplate(template), readBaseline(baseline)];
      return checkSizes([[frame]]) ?? pool.run(signal, (vision) => judgePose(enrolled, rest, frame, vision));
    },
  };

  const provider: FaceProvider = {
    id: templateFormat,
    ready: () => pool.ready(),
    close: () => pool.close(),

    async enrol({ frames, signal }) {
      return checkSizes([frames]) ?? pool.run(signal, (vision) => judgeEnrolment(frames, vision));
    },

    async verify({ template, selfie, signal }) {
      const enrolled = readTemplate(template);
      const groups = [selfie.baseline, ...selfie.steps.map(({ frames }) => frames)];
      return checkSizes(groups) ?? pool.run(signal, (vision) => judgeSelfie(enrolled, selfie, vision));
    },
  };
  // Not enumerable: a host's `{ ...provider, verify }` adds a check, which a copied guide would go around.
  return Object.defineProperty(provider, 'guide', { value: guide, writable: true, configurable: true });
}
