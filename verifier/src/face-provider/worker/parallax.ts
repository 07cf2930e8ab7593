import { type Patch, patchSize } from '../messages.js';
import { createLeastSquaresSolver, dot } from './least-squares.js';
import { extractTexture, sample } from './patch.js';

/** The oval inside the face that is compared, and the spread of the nose, as fractions of a patch's width. */
const oval = { x: 0.5, y: 0.47, width: 0.31, height: 0.33 };
const noseSpread = { x: 0.07, y: 0.1 };
const roundsPerStage = 8;
/** Two unrelated textures have a misfit of about 1. */
const maxMisfit = 0.7;

/** A pixel, with how far it moves under each of the warp's terms. The last term is the nose's. */
interface Probe {
  readonly x: number;
  readonly y: number;
  readonly terms: Float64Array;
}
const termCount = 7;

/** The terms' weights, across and then down, and the mean squared difference that they leave. */
interface Fit {
  readonly warp: Float64Array;
  readonly misfit: number;
}

function createProbes(nose: Patch['nose']): Probe[] {
  const probes: Probe[] = [];
  for (let y = 0; y < patchSize; y++) {
    for (let x = 0; x < patchSize; x++) {
      const [left, top] = [x / patchSize, y / patchSize];
      const [u, v] = [(left - oval.x) / oval.width, (top - oval.y) / oval.height];
      const fromNose = Math.hypot((left - nose.x) / noseSpread.x, (top - nose.y) / noseSpread.y);
      const noseTerm = Math.exp(-(fromNose ** 2) / 2);
      if (Math.hypot(u, v) < 1)
        probes.push({ x, y, terms: Float64Array.of(1, u, v, u * u, u * v, v * v, noseTerm) });
    }
  }
  return probes;
}

/**
 * Measures how far the nose moved relative to the rest of the face between two patches, in hundredths of a patch's
 * width. The result is positive toward the person's own left.
 *
 * The mesh model assumes a head, and so sees a turn in a photo that is tilted near the lens. The pixels tell them
 * apart: two views of a photo differ by a smooth warp, while a real nose stands out and moves farther. This fits a
 * quadratic warp and a shift of the nose together (Lucas-Kanade), and returns the shift.
 */
export function measureParallax(before: Patch, after: Patch): number {
  const probes = createProbes(before.nose);
  const prepare = (blur: number) =>
    createStage(probes, extractTexture(before.grey, blur), extractTexture(after.grey, blur));
  const [coarse, middle, fine] = [prepare(2), prepare(1), prepare(0)];
  const noWarp: Fit = { warp: new Float64Array(termCount * 2), misfit: Number.NaN };
  // Both are tried: a steeply tilted photo is fitted only with the coarse stage, which can spoil the fit of a real face.
  const [near, far] = [fine(middle(noWarp)), fine(middle(coarse(noWarp)))];
  const { warp, misfit } = far.misfit < near.misfit ? far : near;
  // A fit that did not converge has an arbitrary shift, which is no evidence of depth.
  if (!(misfit <= maxMisfit)) return 0;
  return ((warp[termCount - 1] ?? Number.NaN) / patchSize) * 100;
}

/** Returns the function that improves a fit on one pair of textures. */
function createStage(probes: readonly Probe[], from: Float32Array, to: Float32Array): (start: Fit) => Fit {
  const columns = Array.from({ length: termCount * 2 }, () => new Float64Array(probes.length));
  probes.forEach(({ x, y, terms }, index) => {
    const across = (sample(from, x + 1, y) - sample(from, x - 1, y)) / 2;
    const down = (sample(from, x, y + 1) - sample(from, x, y - 1)) / 2;
    columns.forEach((column, term) => {
      column[index] = (terms[term % termCount] ?? Number.NaN) * (term < termCount ? across : down);
    });
  });
  const solve = createLeastSquaresSolver(columns);
  const errors = new Float64Array(probes.length);

  return ({ warp, misfit }) => {
    for (let round = 0; round < roundsPerStage; round++) {
      const [across, down] = [warp.slice(0, termCount), warp.slice(termCount)];
      probes.forEach(({ x, y, terms }, index) => {
        errors[index] =
          (from[y * patchSize + x] ?? Number.NaN) - sample(to, x + dot(across, terms), y + dot(down, terms));
      });
      misfit = dot(errors, errors) / errors.length;
      const changes = solve(errors);
      warp = warp.map((weight, term) => weight + (changes[term] ?? Number.NaN));
    }
    return { warp, misfit };
  };
}
