import type { BiometricGuide, BiometricProvider } from '../selfie/provider.js';
import { readBaseline } from './baseline.js';
import { judgeFraming, judgePose } from './guide.js';
import { checkSizes, judgeEnrolment, judgeSelfie } from './judge.js';
import { type FaceProviderOptions, parseOptions } from './options.js';
import { WorkerPool } from './pool.js';
import { readTemplate, templateFormat } from './template.js';

/**
 * The reference provider. Its methods reject with a `FaceError` when they cannot judge. A call may hold 32 frames.
 * Each is a JPEG or PNG of at most 1 MiB, with no more pixels than 2048 × 2048.
 *
 * A timed selfie passes when all of these hold:
 *
 * - Every frame shows exactly one face. The detector overlooks small faces in the background.
 * - Every face lies within a distance of 0.5 of the template.
 * - The baseline is within 20° of facing the camera.
 * - Each step has a frame that is turned at least 10° the right way, and none that is turned that far the other
 *   way.
 * - In that frame the nose has moved against the rest of the face by at least 1.5% of the crop. A tilted photo
 *   fails this depth check.
 *
 * A guided capture checks the face and its depth only in the baseline and the turns. Its baseline must be within
 * 15° of facing the camera.
 *
 * `{ ...provider, verify }` leaves `guide` behind, so that a guided capture cannot skip your `verify`.
 */
export interface FaceProvider extends BiometricProvider {
  /** Starts each worker that is not running, and waits until it has checked and loaded the models. */
  ready(): Promise<void>;
  /** Ends the workers. Checks in progress and all later ones reject as `closed`. */
  close(): Promise<void>;
}

/**
 * A provider that matches a face and checks head turns, offline. It is not certified: see docs/face.md for what
 * it stops and what it does not. Unless `lazy`, it rejects when a package or a model file is missing or wrong.
 *
 * @example
 * ```ts
 * import { createVerifier, type VerifierHooks } from 'stepup-verifier';
 * import { createFaceProvider } from 'stepup-verifier/face';
 *
 * declare const hooks: VerifierHooks;
 * declare const templateKey: string; // From: openssl rand -base64 32
 *
 * const provider = await createFaceProvider();
 * const verifier = await createVerifier({ ...hooks, selfie: { provider, templateKeys: [templateKey] } });
 * ```
 */
export async function createFaceProvider(options: FaceProviderOptions = {}): Promise<FaceProvider> {
  const pool = new WorkerPool(parseOptions(options));
  if (!options.lazy) {
    await pool.ready().catch(async (error) => {
      await pool.close();
      throw error;
    });
  }

  const guide: BiometricGuide = {
    frame: async ({ frame, signal }) =>
      checkSizes([[frame]]) ?? pool.run(signal, (vision) => judgeFraming(frame, vision)),
    async watch({ template, baseline, frame, signal }) {
      const [enrolled, atRest] = [readTemplate(template), readBaseline(baseline)];
      return (
        checkSizes([[frame]]) ?? pool.run(signal, (vision) => judgePose(enrolled, atRest, frame, vision))
      );
    },
  };

  const provider: FaceProvider = {
    id: templateFormat,
    ready: () => pool.ready(),
    close: () => pool.close(),
    enrol: async ({ frames, signal }) =>
      checkSizes([frames]) ?? pool.run(signal, (vision) => judgeEnrolment(frames, vision)),
    async verify({ template, selfie, signal }) {
      const enrolled = readTemplate(template);
      const groups = [selfie.baseline, ...selfie.steps.map(({ frames }) => frames)];
      return checkSizes(groups) ?? pool.run(signal, (vision) => judgeSelfie(enrolled, selfie, vision));
    },
  };
  // `guide` is not enumerable. A host may add a check with `{ ...provider, verify }`, and a copied guide would skip it.
  return Object.defineProperty(provider, 'guide', { value: guide, writable: true, configurable: true });
}
