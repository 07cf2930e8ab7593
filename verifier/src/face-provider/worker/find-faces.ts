import type { Pixels } from './decode.js';
import { detectFaces } from './detect.js';
import type { Graph } from './graph.js';
import { fitMesh, type Mesh } from './mesh.js';

// A phone that lies flat cannot tell which side of a frame is up. The models also find a face that is upside down,
// and then take its left for its right, so the first side that shows a face is not good enough.

/** This limits the work on a picture of a crowd. */
const maxCandidates = 4;
const quarterTurn = Math.PI / 2;
/** An orientation is considered only if the mesh has this confidence in an upright face. */
const minUprightConfidence = 0.999;
/** With this confidence in the frame as it was sent, no other orientation is tried. */
const certainConfidence = 0.99999;

interface Graphs {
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

function analyseView(graphs: Graphs, picture: Pixels, angle: number): View {
  const candidates = detectFaces(graphs.detector, picture, angle);
  const fits = candidates.slice(0, maxCandidates).flatMap((square) => {
    const fit = fitMesh(graphs.mesh, picture, square);
    return fit ? [{ ...square, ...fit }] : [];
  });
  const upright = fits.find(
    (fit) => fit.confidence >= minUprightConfidence && Math.cos(fit.angle - angle) > Math.SQRT1_2,
  );
  return {
    faces: candidates.length > maxCandidates ? 'crowd' : fits.map(({ mesh }) => mesh),
    score: upright?.logit ?? 0,
    isCertain: upright !== undefined && upright.confidence >= certainConfidence,
  };
}

/**
 * Finds the faces in a picture, whichever of its sides is up. The picture is never mirrored, and the orientation
 * depends on the pixels alone, so the requested movement cannot change how a frame is read.
 */
export function findFaces(graphs: Graphs, picture: Pixels): View['faces'] {
  const asSent = analyseView(graphs, picture, 0);
  if (asSent.isCertain) return asSent.faces;
  const turned = [1, 2, 3].map((turns) => analyseView(graphs, picture, turns * quarterTurn));
  return turned.reduce((best, view) => (view.score > best.score ? view : best), asSent).faces;
}
