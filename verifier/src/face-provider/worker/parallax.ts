import type { Patch } from '../messages.js';
import { patchSize } from '../messages.js';
import { dot, leastSquares } from './least-squares.js';
import { sample, textureOf } from './patch.js';

/** The oval inside the face that is compared, and the spread of the nose, in parts of a patch's side. */
const oval = { x: 0.5, y: 0.47, width: 0.31, height: 0.33 };
const noseSpread = { x: 0.07, y: 0.1 };
const roundsPerStage = 8;
/** Two unrelated textures leave about 1. */
const mostMisfit = 0.7;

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

function probesAround(nose: Patch['nose']): Probe[] {
  const probes: Probe[] = [];
  for (let y = 0; y < patchSize; y++) {
    for (let x = 0; x < patchSize; x++) {
      const [left, top] = [x / patchSize, y / patchSize];
      const [u, v] = [(left - oval.x) / oval.width, (top - oval.y) / oval.height];
      const fromNose = Math.hypot((left - nose.x) / noseSpread.x, (top - nose.y) / noseSpread.y);
      if (Math.hypot(u, v) < 1)
        probes.push({
          x,
          y,
          terms: Float64Array.of(1, u, v, u * u, u * v, v * v, Math.exp(-(fromNose ** 2) / 2)),
        });
    }
  }
  return probes;
}

/**
 * How far the nose moved against the rest of the face between two patches, in hundredths of a patch's side;
 * positive toward the person's own left.
 *
 * The mesh net assumes a head, and so sees a turn in a photo that is tilted near the lens. Pixels do not: two
 * views of a sheet differ by a smooth warp, while a real nose stands out and moves farther. This fits a quadratic
 * warp and a shift of the nose together (Lucas-Kanade), and gives the shift.
 */
export function measureParallax(before: Patch, after: Patch): number {
  const probes = probesAround(before.nose);
  const stage = (blur: number) => stageOf(probes, textureOf(before.grey, blur), textureOf(after.grey, blur));
  const [coarse, middle, fine] = [stage(2), stage(1), stage(0)];
  const still: Fit = { warp: new Float64Array(termCount * 2), misfit: Number.NaN };
  // A steep photo needs the coarse stage to be found at all, and a real face can be led astray by it.
  const [near, far] = [fine(middle(still)), fine(middle(coarse(still)))];
  const { warp, misfit } = far.misfit < near.misfit ? far : near;
  // A search that got lost ends anywhere, which is no evidence of depth.
  if (!(misfit <= mostMisfit)) return 0;
  return ((warp[termCount - 1] ?? Number.NaN) / patchSize) * 100;
}

/** Gives the function that improves a fit on one pair of textures. */
function stageOf(probes: readonly Probe[], from: Float32Array, to: Float32Array): (start: Fit) => Fit {
  const columns = Array.from({ length: termCount * 2 }, () => new Float64Array(probes.length));
  probes.forEach(({ x, y, terms }, index) => {
    const across = (sample(from, x + 1, y) - sample(from, x - 1, y)) / 2;
    const down = (sample(from, x, y + 1) - sample(from, x, y - 1)) / 2;
    columns.forEach((column, term) => {
      column[index] = (terms[term % termCount] ?? Number.NaN) * (term < termCount ? across : down);
    });
  });
  const solve = leastSquares(columns);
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
