import type { Pixels } from './decode.js';
import { detectFaces } from './detect.js';
import type { Graph } from './graph.js';
import { fitMesh, type Mesh } from './mesh.js';

// A phone that lies flat cannot tell which side of a frame is up. The nets also find a face that is upside down,
// and then take its left for its right, so the first side that shows a face is not good enough.

/** Bounds the work on a crowd. */
const maxCandidates = 4;
const quarterTurn = Math.PI / 2;
/** The mesh's confidence that lets a side compete, and the one at which a frame is taken as it came. */
const likely = 0.999;
const certain = 0.99999;

interface Nets {
  readonly detector: Graph;
  readonly mesh: Graph;
}

/** What a picture shows with one of its sides up. */
interface View {
  readonly faces: readonly Mesh[] | 'crowd';
  /** The detector's score for the likeliest face that is upright in this view, or 0. */
  readonly score: number;
  readonly isCertain: boolean;
}

function viewFrom(nets: Nets, picture: Pixels, angle: number): View {
  const candidates = detectFaces(nets.detector, picture, angle);
  const fits = candidates.slice(0, maxCandidates).flatMap((square) => {
    const fit = fitMesh(nets.mesh, picture, square);
    return fit ? [{ ...square, ...fit }] : [];
  });
  const upright = fits.find((fit) => fit.confidence >= likely && Math.cos(fit.angle - angle) > Math.SQRT1_2);
  return {
    faces: candidates.length > maxCandidates ? 'crowd' : fits.map(({ mesh }) => mesh),
    score: upright?.logit ?? 0,
    isCertain: upright !== undefined && upright.confidence >= certain,
  };
}

/**
 * The faces in a picture, whichever of its sides is up. It is never mirrored, and the choice rests on the pixels
 * alone, so a frame has one reading whatever movement was asked for.
 */
export function findFaces(nets: Nets, picture: Pixels): View['faces'] {
  const asSent = viewFrom(nets, picture, 0);
  if (asSent.isCertain) return asSent.faces;
  const turned = [1, 2, 3].map((turns) => viewFrom(nets, picture, turns * quarterTurn));
  return turned.reduce((best, view) => (view.score > best.score ? view : best), asSent).faces;
}
